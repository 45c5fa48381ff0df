import type { Signal } from '../../graph/index.js';

/** Checks that the argument `s` of `caller` has an end. */
export function checkFinite(caller: string, s: Signal): void {
  if (s.duration < Infinity) return;
  throw new RangeError(`${caller}: s must be a signal that ends, and is endless. Trim it first`);
}
