// JavaScript's own messages for a mistyped name say what is missing, and not what was meant.
import { editDistance } from '../../graph/check/nearest.js';
import { Signal } from '../../graph/index.js';

/** The choice that `name` is a small slip for, if any. One with the same letters wins a tie. */
export function slipFor(name: string, choices: readonly string[]): string | undefined {
  const letters = (word: string): string => [...word.toLowerCase()].sort().join('');
  const distances = choices.map((choice) =>
    letters(choice) === letters(name) ? 0 : editDistance(name.toLowerCase(), choice.toLowerCase()),
  );
  const least = Math.min(...distances);
  return least <= Math.min(2, name.length / 3) ? choices[distances.indexOf(least)] : undefined;
}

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

  const method = /\.(\w+) is not a function/.exec(message)?.[1];
  if (method && !(method in Signal.prototype)) {
    if (exported.includes(method)) return `It is a function and no method: write ${method}(…)`;
    return ask(slipFor(method, Object.getOwnPropertyNames(Signal.prototype)));
  }
  const called = /^(\w+) is not a function$/.exec(message)?.[1];
  if (called && exported.includes(called)) {
    return `A definition of yours hides wavegraph's. To get it back: import { ${called} } from 'wavegraph'`;
  }
  const variable = /^(\w+) is not defined$/.exec(message)?.[1];
  if (variable && exported.includes(variable)) {
    return `Add: import { ${variable} } from 'wavegraph'`;
  }
  const name = variable ?? /export in "wavegraph" for import "(\w+)"$/.exec(message)?.[1];
  return name && ask(slipFor(name, [...inScope, ...exported]));
}
