import { BoundedCache } from '../../graph/index.js';
import { PHASES, type SincFilter } from './sinc.js';

/** The filter for one ratio: a row of `taps` weights for each phase, and one to close the frame. */
export interface Polyphase {
  readonly taps: number;
  readonly phases: number;
  readonly weights: Float32Array;
}

/** Rows are a multiple of this long: two SIMD vectors. */
export const TAPS_AT_ONCE = 8;

/** Enough for a sample played over four octaves. Each takes about 350 kB. */
const filters = new BoundedCache<string, Polyphase>(48);

/** For `ratio` input frames to each output frame, read at multiples of 1/denominator. */
export function polyphaseFor(filter: SincFilter, ratio: number, denominator: number): Polyphase {
  const stretch = Math.max(1, ratio);
  const phases = Math.min(denominator, Math.ceil(PHASES / stretch));
  return filters.get(`${filter.reach} ${stretch} ${phases}`, () => design(filter, stretch, phases));
}

/** Stretching the filter lowers its cutoff to the output's Nyquist. */
function design(filter: SincFilter, stretch: number, phases: number): Polyphase {
  const taps = TAPS_AT_ONCE * Math.ceil((2 * filter.reach * stretch) / TAPS_AT_ONCE);
  const weights = new Float32Array((phases + 1) * taps);
  // The filter is symmetric, which makes the whole table a palindrome.
  for (let index = 0; index < weights.length / 2; index++) {
    const distance = (index % taps) + 1 - taps / 2 - Math.floor(index / taps) / phases;
    weights[index] = filter.at(distance / stretch) / stretch;
    weights[weights.length - 1 - index] = weights[index];
  }
  return { taps, phases, weights };
}
