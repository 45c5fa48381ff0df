// The few kernels that the planner itself puts between nodes.
import { memoize } from '../cache.js';
import type { Role } from '../kernel/ir.js';
import { trace } from '../kernel/trace.js';
import { sumOf, type Value } from '../kernel/value.js';
import { times } from '../lists.js';

/** Fills a buffer with a number. */
export const FILL = trace('fill', ['audio'], (_, [x]: Value[]) => x);

/** A signal until a frame, and then a fixed value: silence, or what a Param is known to reach. */
export const END = trace('end', ['audio', 'fixed', 'fixed'], (k, [x, end, after]: Value[]) =>
  k.framesSince(end).lt(0).select(x, after),
);

/** A signal until a frame, and then its last sample. */
export const HOLD = trace('hold', ['audio', 'fixed'], (k, [x, end]: Value[]) => {
  const last = k.state(0);
  return last.set(k.framesSince(end).lt(0).select(x, last.value));
});

/** The input one frame ago. */
export const PREVIOUS = trace('previous', ['audio'], (k, [x]: Value[]) => {
  const state = k.state(0);
  const previous = state.value;
  state.set(x);
  return previous;
});

/** Of `count` signals, and then their weights. */
export const weightedSum = memoize((count: number) =>
  trace(
    'sum',
    times<Role>(2 * count, () => 'audio'),
    (_, inputs: Value[]) => sumOf(times(count, (i) => inputs[i].mul(inputs[count + i]))),
  ),
);

/** One term of a sum. */
export const TERM = trace('sum', ['audio', 'fixed'], (_, [x, weight]: Value[]) => x.mul(weight));

/** The same, but 0 where the term is not finite. */
export const FINITE_TERM = trace('sum', ['audio', 'fixed'], (_, [x, weight]: Value[]) =>
  x.abs().lt(Infinity).select(x, 0).mul(weight),
);
