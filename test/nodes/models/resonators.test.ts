import { describe, expect, it } from 'vitest';
import { comb, konst, line, noise, pluck, sinosc, stereo } from 'wavegraph';
import { centsBetween } from '../../analysis/signals.js';
import { impulse, largestError, peakOf, RATE, samplesOf } from '../../support/signals.js';
import { amplitudeAt, RATES } from './support.js';

/** The top of the spectral peak within a quarter of a tone of `hz`, by ternary search. */
function peakNear(samples: Float32Array, hz: number, sampleRate: number) {
  let [low, high] = [hz * 0.97, hz * 1.03];
  while (centsBetween(low, high) > 0.1) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (amplitudeAt(samples, a, sampleRate) < amplitudeAt(samples, b, sampleRate)) low = a;
    else high = b;
  }
  return low;
}

const decibels = (ratio: number) => 20 * Math.log10(ratio);

describe.each(RATES)('at %i Hz', (sampleRate) => {
  it.each([110, 440, 1760])('pluck and comb ring within half a cent of %i Hz', (hz) => {
    const ringing = comb(impulse(1, sampleRate), hz, { gain: 0.98 });
    for (const signal of [pluck(hz), pluck(konst(hz), { brightness: 0 }), ringing]) {
      const samples = samplesOf(signal, { sampleRate, duration: 30 / hz });
      expect(centsBetween(peakNear(samples, hz, sampleRate), hz)).toBeLessThan(0.5);
    }
  });

  it.each([110, 440, 1760])('the fundamental of a pluck at %i Hz takes its decay time', (hz) => {
    for (const brightness of [0, 1]) {
      const samples = samplesOf(pluck(hz, { decay: 1, brightness }), { sampleRate, duration: 0.8 });
      const levelAt = (seconds: number) =>
        amplitudeAt(
          samples.subarray(seconds * sampleRate, (seconds + 0.2) * sampleRate),
          hz,
          sampleRate,
        );
      // A trip takes the all-pass's group delay, which at 1,760 of 8,000 Hz is 3% off its phase delay.
      expect(Math.abs(decibels(levelAt(0.6) / levelAt(0.1)) + 30)).toBeLessThan(1.5);
    }
  });

  it('neither runs away, whatever the gain and the pitch do', () => {
    const wild = noise(2 * sampleRate);
    const signals = [
      comb(noise(5), 220, { gain: 50 }),
      comb(noise(), wild, { gain: -3 }),
      pluck(wild, { decay: wild, brightness: wild }),
    ];
    for (const signal of signals) {
      const peak = peakOf(samplesOf(signal, { sampleRate, duration: 0.3 }));
      expect(peak).toBeGreaterThan(0.01);
      expect(peak).toBeLessThanOrEqual(1);
    }
  });
});

describe('comb', () => {
  it('keeps its overtones within 3 cents', () => {
    const samples = samplesOf(comb(impulse(), 110, { gain: 0.98 }), { duration: 0.15 });
    for (const hz of [220, 550]) {
      expect(centsBetween(peakNear(samples, hz, RATE), hz)).toBeLessThan(3);
    }
  });

  it('has the gain 1/(1 − g) on its teeth and 1/(1 + g) between them, with the filter in g', () => {
    const gainAt = (hz: number) => {
      const s = comb(sinosc(0.1, hz), 200, { gain: 0.8, filter: (y) => y.gain(0.75) });
      return amplitudeAt(samplesOf(s, { duration: 0.4 }).subarray(RATE / 5), hz, RATE) / 0.1;
    };
    expect(gainAt(200)).toBeCloseTo(1 / 0.4, 2);
    expect(gainAt(300)).toBeCloseTo(1 / 1.6, 2);
  });

  it('blocks an offset', () => {
    expect(peakOf(samplesOf(comb(konst(0.2), 220), { duration: 1 }).subarray(-1000))).toBeLessThan(
      1e-6,
    );
  });

  it.each([0.3, 0.6, 0.95, -0.9])('rings out to −90 dB at a gain of %f', (gain) => {
    const samples = samplesOf(comb(impulse(), 220, { gain }));
    expect(decibels(peakOf(samples.subarray(-220)))).toBeLessThan(-90);
    expect(samples.length).toBeLessThan(1.1 * RATE);
  });

  it.each([0.8, 0.9])('lets the offset of half a cycle settle at a gain of %f', (gain) => {
    const samples = samplesOf(comb(sinosc(1, 100).trim(0, 0.005), 440, { gain }));
    expect(decibels(peakOf(samples.subarray(-220)))).toBeLessThan(-90);
  });

  it('takes a tail, and rings for 10 s where it cannot know', () => {
    const s = line(1, 1, 0);
    expect(comb(s, 220, { tail: 0 }).duration).toBe(1);
    expect(comb(s, 220, { gain: 1 }).duration).toBe(11);
    expect(comb(s, konst(220)).duration).toBe(11);
  });

  it('rings for 10 s at a gain of −1, whose echoes never fade either', () => {
    expect(comb(line(1, 1, 0), 220, { gain: -1 }).duration).toBe(11);
  });

  it('names a bad argument', () => {
    expect(() => comb(noise(), 5, { minFreq: 10 })).toThrow(/comb: freq .* at least 10/);
    expect(() => comb(noise(), 220, { filter: () => 1 as never })).toThrow(
      /comb: the result of filter/,
    );
    expect(() => comb(noise(), 220, { filter: (y) => stereo(y) })).toThrow(
      /comb: filter .* returned 2/,
    );
    expect(() => comb(noise(), 220, { filter: (y) => y.pitchShift(1) })).toThrow(
      /comb: inside a feedback/,
    );
  });
});

describe('pluck', () => {
  it('ends 90 dB down, with no offset left', () => {
    const samples = samplesOf(pluck(880, { decay: 0.4 }));
    expect(samples.length).toBe(0.6 * RATE);
    expect(decibels(peakOf(samples.subarray(-100)) / peakOf(samples))).toBeLessThan(-88);
  });

  it('loses 60 dB in its decay time, to 0.1 dB, where the period is whole frames', () => {
    const samples = samplesOf(pluck(200, { decay: 0.5 }));
    const levelAt = (frame: number) =>
      amplitudeAt(samples.subarray(frame, frame + 4800), 200, RATE);
    expect(Math.abs(decibels(levelAt(4800 + RATE / 2) / levelAt(4800)) + 60)).toBeLessThan(0.1);
  });

  it('has more treble when it is brighter', () => {
    const [dull, plain, bright] = [0, 0.5, 1].map((brightness) => {
      const samples = samplesOf(pluck(220, { brightness, seed: 1 }), { duration: 0.3 });
      return amplitudeAt(samples, 220 * 16, RATE) / amplitudeAt(samples, 220, RATE);
    });
    expect(plain).toBeGreaterThan(2 * dull);
    expect(bright).toBeGreaterThan(1.5 * plain);
  });

  it('follows a bend', () => {
    const samples = samplesOf(pluck(line(220, 0.1, 330)), { duration: 0.2 }).subarray(0.11 * RATE);
    expect(centsBetween(peakNear(samples, 330, RATE), 330)).toBeLessThan(0.5);
  });

  it('is pinned by its seed', () => {
    const take = (options: object, seed: number) =>
      samplesOf(pluck(440, options), { duration: 0.02, seed });
    expect(largestError(take({ seed: 7 }, 1), take({ seed: 7 }, 2))).toBe(0);
    expect(largestError(take({}, 1), take({}, 2))).toBeGreaterThan(0.1);
  });

  it('is only the pick when its decay is 0', () => {
    const samples = samplesOf(pluck(100, { decay: 0 }));
    expect(peakOf(samples.subarray(0, 480))).toBeGreaterThan(0.1);
    expect(peakOf(samples.subarray(960))).toBeLessThan(1e-6);
  });
});
