// JavaScript's own messages for a mistyped name say what is missing, and not what was meant.
import { editDistance, Signal } from '../../graph/index.js';

/** Our way to write what Strudel's functions, and then its methods, do. */
const STRUDEL_FUNCTIONS = new Map([
  ...['s', 'sound'].map((name) => [name, "drums('bd sd')"] as const),
  ['note', "notes('c e g')"],
  ['n', "notes('0 2 4').scale('C:major')"],
  ['chord', "chords('Am F')"],
  ['rev', '(p) => p.rev()'],
  ...['fast', 'slow', 'ply'].map((name) => [name, `(p) => p.${name}(2)`] as const),
  ['stack', 'mix(a, b)'],
  ['cat', 'arrange([1, a], [1, b])'],
  ...['setcpm', 'setcps'].map((name) => [name, 'bpm(120), or .tempo(120)'] as const),
]);
const STRUDEL_METHODS = new Map([
  ['s', ".sound('bass')"],
  ['bank', ".sound('Analog')"],
  ['room', '.reverb({ mix: 0.3 })'],
  ['cutoff', '.lpf(800)'],
  ['euclidRot', '.euclid(3, 8, 2)'],
  ['velocity', '.set({ velocity: 0.5 })'],
  ...['clip', 'legato'].map((name) => [name, '.set({ legato: 0.5 })'] as const),
  ['often', '.sometimesBy(0.75, fn)'],
  ['rarely', '.sometimesBy(0.25, fn)'],
]);

/** The choice that `name` is a small slip for, if any. One with the same letters wins a tie. */
export function slipFor(name: string, choices: readonly string[]): string | undefined {
  const letters = (word: string): string => [...word.toLowerCase()].sort().join('');
  const distances = choices.map((choice) =>
    letters(choice) === letters(name) ? 0 : editDistance(name.toLowerCase(), choice.toLowerCase()),
  );
  const least = Math.min(...distances);
  return least <= Math.min(2, name.length / 3) ? choices[distances.indexOf(least)] : undefined;
}

export const howToRestore = (name: string): string =>
  `To get it back: import { ${name} } from 'wavegraph'`;

/**
 * A sentence to follow a message, or nothing.
 *
 * @param exported The library's names.
 * @param inScope The names that need no import.
 */
export function hintFor(
  message: string,
  exported: readonly string[],
  inScope: readonly string[] = [],
): string | undefined {
  const ask = (meant?: string): string | undefined => meant && `Did you mean ${meant}?`;
  const ourWay = (way?: string): string | undefined => way && `For Strudel's, write ${way}`;

  const method = /\.(\w+) is not a function/.exec(message)?.[1];
  if (method && !(method in Signal.prototype)) {
    if (exported.includes(method)) return `It is a function and no method: write ${method}(…)`;
    const methods = Object.getOwnPropertyNames(Signal.prototype);
    return ourWay(STRUDEL_METHODS.get(method)) ?? ask(slipFor(method, methods));
  }
  const called = /^(\w+) is not a function$/.exec(message)?.[1];
  if (called && exported.includes(called)) {
    return `A definition of yours hides wavegraph's. ${howToRestore(called)}`;
  }
  const variable = /^(\w+) is not defined$/.exec(message)?.[1];
  if (variable && exported.includes(variable)) {
    return `Add: import { ${variable} } from 'wavegraph'`;
  }
  const name = variable ?? /export in "wavegraph" for import "(\w+)"$/.exec(message)?.[1];
  if (name === undefined) return undefined;
  return ourWay(STRUDEL_FUNCTIONS.get(name)) ?? ask(slipFor(name, [...inScope, ...exported]));
}
