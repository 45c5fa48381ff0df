// A random graph is a source and a list of method calls, so it shrinks by losing calls.
import fc from 'fast-check';
import { checkOptions, is, type Signal } from '../../graph/index.js';
import { signalFrom } from './code.js';

type Code = fc.Arbitrary<string>;

/** A template whose holes are arbitraries. */
function code(texts: TemplateStringsArray, ...holes: fc.Arbitrary<string | number>[]): Code {
  return fc.tuple(...holes).map((values) => String.raw(texts, ...values));
}

const either = (...codes: Code[]): Code => fc.oneof({ withCrossShrink: true }, ...codes);
const chain = (step: Code, maxLength: number): Code =>
  fc.array(step, { maxLength, size: 'max' }).map((steps) => steps.join(''));
const steps = (min: number, max: number, perUnit: number): fc.Arbitrary<number> =>
  fc.integer({ min, max }).map((count) => count / perUnit);

const length = steps(10, 50, 1000);
const moment = steps(0, 300, 10_000);
const amount = steps(-10, 10, 10);
const hz = fc.integer({ min: 20, max: 3000 });

/** Noises are pinned, so that a graph sounds the same as part of a larger one. */
const source = either(
  code`constant(${length}, 1, ${fc.constantFrom(1, -0.5, 0)})`,
  code`line(${amount}, ${length}, ${amount})`,
  code`sinosc(0.5, ${hz}).trim(0, ${length})`,
  code`saw(${hz}).trim(0, ${length})`,
  code`noise(0.5, { seed: ${fc.nat(9)} }).trim(0, ${length})`,
  code`sinosc(line(1, ${length}, 0), line(${hz}, ${length}, ${hz}))`,
);

/** These may stand in a feedback loop. */
const inPlace = [
  code`.gain(${amount})`,
  code`.add(${amount})`,
  code`.tanh()`,
  code`.lowpass({ cutoff: ${hz} })`,
  code`.lpf(${hz})`,
  code`.delay(${moment})`,
  code`.map((x) => x * ${amount})`,
];

const inTime = [
  code`.timeshift(${moment})`,
  code`.trim(0, ${length})`,
  code`.pipe((s) => s.trim(s.duration / 4))`,
  code`.fadeOut(${moment})`,
  code`.append(${source})`,
];

function step(depth: number, isStereo: boolean): Code {
  const loopBody = chain(either(...inPlace), 2);
  const choices = [
    ...inPlace,
    ...inTime,
    code`.mix(${source})`,
    code`.gain(${source})`,
    code`.pipe((s) => feedback((y) => y${loopBody}.tanh().gain(0.4).add(s), { channels: s.channels, duration: s.duration }))`,
  ];
  if (isStereo) choices.push(code`.pan(${amount})`, code`.stereo(${source})`, code`.mono()`);
  if (depth === 0) return either(...choices);
  const join = fc.constantFrom('mix', 'sub', 'mul', 'append');
  const fanout = code`.pipe((s) => ${join}(s, s${chain(step(depth - 1, isStereo), 2)}))`;
  return either(...choices, fanout, fanout, fanout);
}

export interface GraphOptions {
  /** The most calls that follow the source, not counting those in branches. Default 6. */
  maxSteps?: number;
  /** 1, or by default 2. */
  maxChannels?: 1 | 2;
}

/**
 * Short finite sounds from random graphs with fanout, feedback, time shifts, filters and stereo. A
 * failure shrinks towards a bare source, and prints as the code that makes it.
 *
 * @example
 * import fc from 'fast-check';
 * fc.assert(fc.property(arbGraph(), (s) => peak(s.sub(s)) === 0));
 */
export function arbGraph(options?: GraphOptions): fc.Arbitrary<Signal> {
  const { maxSteps, maxChannels } = checkOptions('arbGraph', options, {
    maxSteps: is.integer({ min: 0, max: 100 }).or(6),
    maxChannels: is.oneOf(1, 2).or(2),
  });
  return code`${source}${chain(step(2, maxChannels === 2), maxSteps)}`.map(signalFrom);
}
