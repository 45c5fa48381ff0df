import { describe, expect, test } from 'vitest';
import { feedback, fromBuffer, sinosc, stereo } from 'wavegraph';
import { aliasing, frequencyResponse } from '../../../src/analysis/index.js';
import {
  channelsOf,
  impulse,
  largestError,
  peakOf,
  samplesOf,
  withWarnings,
} from '../../support/signals.js';
import { hiss, RATES, signalOf, sine, TURN } from './reference.js';

const FACTORS = [2, 4, 8] as const;
const clamp = (x: number, low: number, high: number) => Math.min(high, Math.max(low, x));

describe.each(RATES)('at %i Hz', (rate) => {
  const x = hiss(rate, 0.05, 1.2);
  const s = fromBuffer(x, rate);

  test('distortion clips', () => {
    expect(
      largestError(samplesOf(s.distortion()), (n) => clamp(20 * x[n], -0.8, 0.8)),
    ).toBeLessThan(1e-7);
    const threshold = hiss(rate, 0.05, 1, 2);
    const clipped = samplesOf(s.distortion({ gain: s, threshold: fromBuffer(threshold, rate) }));
    expect(largestError(clipped, (n) => clamp(threshold[n], 0, x[n] ** 2))).toBeLessThan(1e-7);
  });

  test.each(FACTORS)(
    'oversampling by %i is flat to 0.45 of the rate, with no delay',
    (oversample) => {
      const click = fromBuffer(new Float32Array(400).fill(1, 200, 201), rate);
      const response = samplesOf(click.distortion({ gain: 1, threshold: 2, oversample }));
      expect(response.length).toBe(400);
      const probes = Array.from({ length: 46 }, (_, i) => (i * rate) / 100);
      for (const { gainDb } of frequencyResponse(response, rate, probes)) {
        expect(Math.abs(gainDb)).toBeLessThan(0.01);
      }
      expect(largestError(response.subarray(1), response.subarray(1).toReversed())).toBeLessThan(
        1e-7,
      );
    },
  );

  test('oversampling keeps a moving threshold in step, wherever the sound is placed', () => {
    const threshold = (t: number) => 0.5 + sine(200, 0.3)(t);
    const clipped = signalOf(rate, 0.1, () => 1).distortion({
      threshold: signalOf(rate, 0.1, threshold),
      oversample: 2,
    });
    const samples = samplesOf(clipped);
    // It is held for both halves of a frame, which is a quarter of a frame late.
    expect(
      largestError(samples.subarray(100, 600), (n) => threshold((n + 100 - 0.25) / rate)),
    ).toBeLessThan(5e-4);
    expect(largestError(samplesOf(clipped.timeshift(10.4 / rate)).subarray(10), samples)).toBe(0);
    expect(
      largestError(samplesOf(clipped.trim(100 / rate), { blockSize: 7 }), samples.subarray(100)),
    ).toBe(0);
  });

  test.each([1, 3, 8, 16])('bitcrusher rounds to the levels of a %i-bit integer', (bitDepth) => {
    const scale = 2 ** (bitDepth - 1);
    // Halves go to the even level.
    const nearest = (y: number) =>
      Math.abs(y % 1) === 0.5 ? 2 * Math.round(y / 2) : Math.round(y);
    const level = (n: number) => clamp(nearest(x[n] * scale), -scale, scale - 1) / scale;
    for (const bits of [bitDepth, signalOf(rate, 0.05, () => bitDepth)]) {
      expect(largestError(samplesOf(s.bitcrusher({ bitDepth: bits })), level)).toBe(0);
    }
  });

  test.each([2, 7, 2.5])('bitcrusher fills runs of %d frames with their first sample', (run) => {
    const rounded = samplesOf(s.bitcrusher());
    const held = samplesOf(s.bitcrusher({ sampleRateReduction: run }), { blockSize: 61 });
    expect(largestError(held, (n) => rounded[Math.ceil(Math.floor(n / run) * run)])).toBe(0);
  });

  test.each([
    ['distortion', { oversample: 2 }],
    ['bitcrusher', { sampleRateReduction: 3 }],
  ])('%s with %o gets over a NaN, with one warning', (name, options) => {
    const flawed = fromBuffer(hiss(rate, 0.2).fill(NaN, 100, 101), rate);
    const { result, warnings } = withWarnings(() => samplesOf(flawed[name](options)));
    expect(warnings).toEqual([expect.stringContaining(name)]);
    expect(peakOf(result)).toBeLessThan(2);
    expect(peakOf(result.subarray(0.11 * rate))).toBeGreaterThan(0.5);
  });
});

test('oversampled clipping approaches the Fourier series of a clipped sine', () => {
  const [hz, level] = [5003, 4];
  const edge = Math.asin(1 / level);
  const harmonic = (k: number) => {
    const below = k === 1 ? edge : Math.sin((k - 1) * edge) / (k - 1);
    return (
      ((2 * level) / Math.PI) * (below - Math.sin((k + 1) * edge) / (k + 1)) +
      ((4 / Math.PI) * Math.cos(k * edge)) / k
    );
  };
  // At 42 kHz the third harmonic passes, and the fifth is stopped.
  const ideal = (n: number) =>
    [1, 3].reduce((sum, k) => sum + harmonic(k) * Math.sin((TURN * k * hz * n) / 42_000), 0);
  const clipped = sinosc(1, hz).distortion({ gain: level, threshold: 1, oversample: 8 });
  const samples = samplesOf(clipped, { sampleRate: 42_000, duration: 0.05 });
  expect(largestError(samples.subarray(200), (n) => ideal(n + 200))).toBeLessThan(0.01);
});

test('each doubling takes about 12 dB from the aliasing, as corners fall by 12 dB an octave', () => {
  const levels = ([1, ...FACTORS] as const).map((oversample) => {
    const samples = samplesOf(sinosc(0.5, 2003).distortion({ gain: 4, oversample }), {
      duration: 0.4,
    });
    return aliasing(samples.subarray(1000, 1000 + 16_384), 48_000, 2003);
  });
  for (let i = 1; i < levels.length; i++) expect(levels[i]).toBeLessThan(levels[i - 1] - 10);
});

test('oversampling treats each channel alone, and is refused inside a loop', () => {
  const sides = [1, 2].map((seed) => fromBuffer(hiss(48_000, 0.02, 1, seed)));
  const together = channelsOf(stereo(sides[0], sides[1]).distortion({ oversample: 2 }));
  sides.forEach((side, i) =>
    expect(largestError(together[i], samplesOf(side.distortion({ oversample: 2 })))).toBe(0),
  );
  expect(() => feedback((y) => y.distortion({ oversample: 2 }))).toThrow(
    /distortion: inside a feedback loop nothing can look ahead/,
  );
  expect(() => impulse().distortion({ oversample: 3 as never })).toThrow(
    /oversample must be one of 1, 2, 4, 8/,
  );
});
