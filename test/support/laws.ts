import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import type { Signal } from 'wavegraph';
import { arbSampleRate } from 'wavegraph/testing';
import { assertProperty } from './property.js';
import { largestError, peakOf } from './signals.js';

/** A few float32 roundings, as a share of the loudest sample. */
export const ROUNDING = 2e-6;

/** State under 2^−62 becomes 0 once a block, so what is left of it depends on where blocks end. */
const FLUSHED = 1e-15;

export function expectClose(actual: Float32Array[], expected: Float32Array[], tolerance = 0) {
  expect(actual.length, 'channels').toBe(expected.length);
  const allowed = tolerance * Math.max(1, ...expected.map(peakOf)) + FLUSHED;
  expected.forEach((samples, channel) => {
    expect(largestError(actual[channel], samples), `channel ${channel}`).toBeLessThanOrEqual(
      allowed,
    );
  });
}

/** A drawn signal's sound, from nodes of its own, made by running the code that it prints as. */
export const copyOf = (s) =>
  new Function(...Object.keys(w), `return ${fc.stringify(s)}`)(...Object.values(w));

/** Chunks as one array for each channel. */
export const joined = (chunks: Float32Array[][]) =>
  chunks[0].map((_, channel) => Float32Array.from(chunks.flatMap((chunk) => [...chunk[channel]])));

export interface Lab {
  readonly sampleRate: number;
  /** Every channel of a signal. */
  hear(signal: Signal): Float32Array[];
  /** The two last equally long, and have the same samples. */
  same(actual: Signal, expected: Signal, tolerance?: number): void;
}

/** A test that `holds` passes for all that the arbitraries draw, at any sample rate. */
export function law<Values extends unknown[]>(
  title: string,
  arbitraries: { [Place in keyof Values]: fc.Arbitrary<Values[Place]> },
  holds: (lab: Lab, ...values: Values) => void,
  numRuns = 25,
) {
  const rates = arbSampleRate({ max: 96_000 });
  const property = fc.property(rates, ...arbitraries, (sampleRate, ...values) => {
    const hear = (signal: Signal) => [...w.render(signal, { sampleRate })];
    const same = (actual: Signal, expected: Signal, tolerance = 0) => {
      expect(actual.duration).toBeCloseTo(expected.duration, 12);
      expectClose(hear(actual), hear(expected), tolerance);
    };
    holds({ sampleRate, hear, same }, ...(values as Values));
  });
  test(title, () => assertProperty(property, numRuns, title));
}
