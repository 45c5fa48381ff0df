import { describe, expect, it } from 'vitest';
import { additive, line, sinosc } from 'wavegraph';
import { peakOf, RATE, samplesOf } from '../../support/signals.js';
import { amplitudeAt, RATES } from './support.js';

const settled = (signal, sampleRate = RATE) =>
  samplesOf(signal, { sampleRate, duration: 0.6 }).subarray(0.3 * sampleRate);

describe.each(RATES)('at %i Hz', (sampleRate) => {
  it.each([0, 0.1, 0.25])('keeps the level of a partial whose phase is %f', (phase) => {
    const output = settled(sinosc(0.5, 400, { phase }).basicVocoder(200, 3, 330), sampleRate);
    expect(amplitudeAt(output, 660, sampleRate)).toBeCloseTo(0.5, 3);
    expect(amplitudeAt(output, 400, sampleRate)).toBeLessThan(1e-3);
  });

  it('drops what would land past Nyquist', () => {
    const output = settled(sinosc(1, 400).basicVocoder(400, 1, 0.6 * sampleRate), sampleRate);
    expect(peakOf(output)).toBe(0);
  });
});

it('is 3 dB down at the edges of a band', () => {
  const edge = (f0: number, offset: number) =>
    amplitudeAt(settled(sinosc(1, f0 + offset).basicVocoder(f0, 1, 1000)), 1000 + offset, RATE);
  expect(edge(500, 50)).toBeCloseTo(Math.SQRT1_2, 3);
  expect(edge(80, -10)).toBeCloseTo(Math.SQRT1_2, 3);
});

it('flattens a glide that it is told of, and keeps only n harmonics', () => {
  const pitch = line(200, 0.6, 300);
  const output = settled(additive(pitch, [0.5, 0.25, 0.125]).basicVocoder(pitch, 2, 170));
  [0.5, 0.25, 0].forEach((level, i) =>
    expect(amplitudeAt(output, 170 * (i + 1), RATE)).toBeCloseTo(level, 3),
  );
});

it('keeps the length of its input', () => {
  expect(line(1, 2, 0).basicVocoder(line(100, 5, 200), 4, 300).duration).toBe(2);
});
