import { expect, vi } from 'vitest';
import { fromBuffer, render } from 'wavegraph';

export const RATE = 48_000;
export const RATES = [8000, 44_100, 48_000, 96_000];

/** Every channel of a signal, as arrays. */
export const channelsOf = (signal, options = {}): Float32Array[] => [...render(signal, options)];

/** The first channel of a signal. */
export const samplesOf = (signal, options = {}) => channelsOf(signal, options)[0];

/** A 1, and then silence up to `frames` in all. */
export function impulse(frames = 1, sampleRate = RATE) {
  return fromBuffer(
    Float32Array.from({ length: frames }, (_, frame) => (frame === 0 ? 1 : 0)),
    sampleRate,
  );
}

/** The largest gap between samples and what a list or a formula of the frame says. NaN counts as endless. */
export function largestError(
  actual: ArrayLike<number>,
  expected: ArrayLike<number> | ((frame: number) => number),
) {
  if (typeof expected !== 'function') expect(actual.length).toBe(expected.length);
  let largest = 0;
  for (let frame = 0; frame < actual.length; frame++) {
    const error = Math.abs(
      actual[frame] - (typeof expected === 'function' ? expected(frame) : expected[frame]),
    );
    largest = Math.max(largest, Number.isNaN(error) ? Infinity : error);
  }
  return largest;
}

export const peakOf = (samples: ArrayLike<number>) => largestError(samples, () => 0);

/** Runs `work`, and returns its result with the warnings that it gave. */
export function withWarnings<Result>(work: () => Result) {
  const spy = vi.spyOn(console, 'warn').mockImplementation(() => {});
  try {
    return { result: work(), warnings: spy.mock.calls.map(([message]) => String(message)) };
  } finally {
    spy.mockRestore();
  }
}
