import { describe, expect, test } from 'vitest';
import { line, merge, noise } from 'wavegraph';
import { rms, spectrum } from '../../../src/analysis/index.js';
import { channelsOf, largestError, peakOf, RATES, samplesOf } from '../../support/signals.js';

const COLORS = ['white', 'pink', 'brown'];

test('white noise is uniform between −amp and amp', () => {
  const samples = samplesOf(noise(0.5), { duration: 2 });
  const counts = new Array(16).fill(0);
  for (const sample of samples) counts[Math.floor((sample + 0.5) * 16)]++;
  const share = samples.length / 16;
  expect(counts).toHaveLength(16);
  // With 15 degrees of freedom, χ² passes 44 once in 10,000 tries.
  expect(counts.reduce((total, count) => total + (count - share) ** 2 / share, 0)).toBeLessThan(44);
});

describe.each([
  ['white', 1 / Math.sqrt(3), (low, high) => high - low],
  ['pink', 1 / 5, (low, high) => Math.log(high / low)],
  ['brown', 1 / 5, (low, high) => 1 / low - 1 / high],
])('%s noise', (color, level, idealPower) => {
  test.each(RATES)('has its slope and its level at %i Hz', (sampleRate) => {
    const samples = samplesOf(noise(1, { color }), { sampleRate, duration: 20 });
    const { powerBetween, binHz } = spectrum(samples, sampleRate, { size: 32_768 });
    const octavesDb = [];
    for (let bin = Math.round((0.425 * sampleRate) / binHz); bin * binHz > 150; bin >>= 1) {
      const [low, high] = [((bin >> 1) + 0.5) * binHz, (bin + 0.5) * binHz];
      octavesDb.push(10 * Math.log10(powerBetween(low, high) / idealPower(low, high)));
    }
    // The filter is true to ±0.2 dB, and 20 s of the lowest octave vary by about 0.15 dB.
    expect(Math.max(...octavesDb) - Math.min(...octavesDb)).toBeLessThan(0.8);
    // Brown noise is the least steady: the RMS of 20 s varies by 2%.
    expect(Math.abs(rms(samples) / level - 1)).toBeLessThan(0.06);
    expect(peakOf(samples)).toBeLessThanOrEqual(1);
  });
});

describe.each(COLORS)('%s noise', (color) => {
  test('is uncorrelated with another', () => {
    // Differences whiten the coloured ones, so that every sample counts.
    const [a, b] = channelsOf(merge(noise(1, { color }), noise(1, { color })), { duration: 1 }).map(
      (samples) => samples.subarray(1).map((sample, n) => sample - samples[n]),
    );
    const correlation = a.reduce((sum, x, n) => sum + x * b[n], 0) / (a.length * rms(a) * rms(b));
    expect(Math.abs(correlation)).toBeLessThan(5 / Math.sqrt(a.length));
  });

  test('is pinned by its seed, and scaled by its amplitude alone', () => {
    const plain = samplesOf(noise(1, { color, seed: 3 }), { duration: 0.1, seed: 1 });
    const shaped = samplesOf(noise(line(1, 0.1, 0), { color, seed: 3 }), { seed: 2 });
    expect(largestError(shaped, (n) => plain[n] * (1 - n / 4800))).toBeLessThan(1e-6);
  });

  test('is mono, whatever its amplitude', () => {
    expect(noise(line(1, 1, 0).pan(0), { color }).channels).toBe(1);
  });
});

test('an unknown colour is refused', () => {
  expect(() => noise(1, { color: 'blue' })).toThrow(/noise: color must be one of 'white', 'pink'/);
  expect(() => noise(1, { colour: 'pink' })).toThrow(/unknown option "colour".*color/);
});
