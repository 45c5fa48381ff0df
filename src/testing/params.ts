import fc from 'fast-check';
import { checkOptions, is, type Param } from '../../graph/index.js';
import { rounded, signalFrom } from './code.js';
import { mostly } from './settings.js';

export interface ParamRange {
  /** Default 0. */
  min?: number;
  /** Default 1. */
  max?: number;
}

/** Ways to move between two values, about `hz` times a second. The first ends, and so is held. */
const MOTIONS: ((from: number, to: number, hz: number) => string)[] = [
  (from, to, hz) => `line(${from}, ${rounded(1 / hz)}, ${to})`,
  (from) => `konst(${from})`,
  (from, to, hz) => swing(`sinosc(${rounded((to - from) / 2)}, ${hz})`, from, to),
  (from, to, hz) => swing(`sinosc(1e30, ${hz})`, from, to), // Clamped, it jumps from end to end.
  (from, to, hz) => swing(`noise(${rounded((to - from) / 2)}, { seed: ${hz} })`, from, to),
];

function swing(wave: string, from: number, to: number): string {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  return `${wave}.add(${rounded((low + high) / 2)}).clamp(${low}, ${high})`;
}

/**
 * Params from `min` to `max`: numbers, often at the very ends, and signals that ramp and end,
 * sweep, jump every few samples, or are noise. A positive range of over two decades is covered
 * evenly in ratio, as frequencies should be. A failure shrinks towards the number `min`, and prints
 * as code.
 *
 * @example
 * import fc from 'fast-check';
 * const cutoffs = arbParam({ min: 20, max: 20000 });
 * const isBounded = (cutoff: Param) => peak(noise().lowpass({ cutoff }), { duration: 0.1 }) <= 1;
 * fc.assert(fc.property(cutoffs, isBounded));
 */
export function arbParam(range?: ParamRange): fc.Arbitrary<Param> {
  const { min, max } = checkOptions('arbParam', range, {
    min: is.number().or(0),
    max: is.number().or(1),
  });
  if (min > max) throw new RangeError(`arbParam: min is ${min}, which is above max, ${max}`);
  const at = (share: number): number =>
    min > 0 && max > 100 * min ? min * (max / min) ** share : min + (max - min) * share;
  const value = mostly(
    fc.nat(1000).map((step) => Math.min(max, Math.max(min, rounded(at(step / 1000))))),
    fc.constantFrom(min, max),
  );
  const moving = fc
    .tuple(fc.constantFrom(...MOTIONS), value, value, fc.constantFrom(10, 1, 100, 1001, 3700))
    .map(([motion, from, to, hz]) => signalFrom(motion(from, to, hz)));
  return fc.oneof({ withCrossShrink: true }, value, moving);
}
