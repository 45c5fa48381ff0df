import { expect } from 'vitest';
import { largestError, peakOf } from '../support/signals.js';

/** What the samples may differ by between block sizes: a worklet's is 128. */
export const BLOCK_TOLERANCE = 1e-6;

/** Compares channels, none of which may be silent. */
export function expectClose(
  actual: ArrayLike<number>[],
  expected: Iterable<ArrayLike<number>>,
  within: number,
) {
  const wanted = [...expected];
  expect(actual.map(({ length }) => length)).toEqual(wanted.map(({ length }) => length));
  wanted.forEach((samples, channel) => {
    expect(peakOf(samples)).toBeGreaterThan(0.01);
    expect(largestError(actual[channel], samples)).toBeLessThanOrEqual(within);
  });
}
