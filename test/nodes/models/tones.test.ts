import { describe, expect, it } from 'vitest';
import { additive, chirp, fm, konst, line, snare, tone } from 'wavegraph';
import { largestError, peakOf, RATE, samplesOf } from '../../support/signals.js';
import { amplitudeAt, RATES, sine } from './support.js';

/** Jₙ(x) = (1/π)∫cos(nτ − x·sin τ)dτ over [0, π], on which the midpoint rule converges at once. */
function bessel(n: number, x: number) {
  let sum = 0;
  for (let step = 0.5; step < 64; step++) {
    const angle = (Math.PI * step) / 64;
    sum += Math.cos(n * angle - x * Math.sin(angle));
  }
  return sum / 64;
}

describe.each(RATES)('at %i Hz', (sampleRate) => {
  it('fm has Bessel sidebands', () => {
    const samples = samplesOf(fm(2000, 100, 250, 0.5), { sampleRate, duration: 1 });
    for (let n = -7; n <= 7; n++) {
      const expected = 0.5 * Math.abs(bessel(n, 2.5));
      // Summing in place of integrating widens the index by (π·100/rate)²/6: 0.03% at 8 kHz.
      expect(amplitudeAt(samples, 2000 + 100 * n, sampleRate)).toBeCloseTo(expected, 3);
    }
  });

  it('additive sums the harmonics that lie below Nyquist', () => {
    const amps = Array.from({ length: 60 }, (_, i) => 0.1 / (i + 1));
    const samples = samplesOf(additive(500, amps, 2), { sampleRate, duration: 0.02 });
    const audible = amps.filter((_, i) => 1000 * (i + 1) < sampleRate / 2);
    const expected = (n: number) =>
      audible.reduce((sum, amp, i) => sum + amp * sine((1000 * (i + 1) * n) / sampleRate), 0);
    expect(largestError(samples, expected)).toBeLessThan(1e-6);
  });

  it('chirp sweeps in a line, or in a geometric series', () => {
    const frames = sampleRate / 2;
    const straight = samplesOf(chirp(1, 100, 3000, 0.5), { sampleRate });
    const cycles = (n: number) => (100 * n + (2900 * n * (n - 1)) / 2 / frames) / sampleRate;
    expect(straight.length).toBe(frames);
    // A frequency signal has 24 bits, and so the phase of 775 cycles errs by up to 1e-4.
    expect(largestError(straight, (n) => sine(cycles(n)))).toBeLessThan(1e-3);

    const ratio = 30 ** (1 / frames);
    const curved = samplesOf(chirp(1, 100, 3000, 0.5, { shape: 'expon' }), { sampleRate });
    const series = (n: number) => (100 * (ratio ** n - 1)) / (ratio - 1) / sampleRate;
    expect(largestError(curved, (n) => sine(series(n)))).toBeLessThan(1e-3);
  });

  it('tone is a sine under attack, decay, sustain and release', () => {
    const level = (t: number) => {
      if (t < 0.01) return (2 * t) / 0.01;
      return t < 0.06 ? 2 - (t - 0.01) / 0.05 : Math.min(1, 2 ** ((0.16 - t) / 0.02));
    };
    const note = tone(0.4, 440, 0.1, { attack: 0.01, release: 0.02 });
    const expected = (n: number) => 0.4 * level(n / sampleRate) * sine((440 * n) / sampleRate);
    expect(largestError(samplesOf(note, { sampleRate }), expected)).toBeLessThan(1e-6);
    expect(level(note.duration)).toBeCloseTo(10 ** (-90 / 20), 9);
  });

  it('stays within its peak at frequencies that are negative or too high', () => {
    const wild = line(-3 * sampleRate, 0.2, 3 * sampleRate);
    for (const signal of [fm(wild, wild, wild), additive(wild, [1]), tone(0.5, wild, 1)]) {
      expect(peakOf(samplesOf(signal, { sampleRate, duration: 0.2 }))).toBeLessThan(1 + 1e-6);
    }
  });
});

it('additive keeps its partials in phase after they have been past Nyquist', () => {
  const pitch = line(9000, 0.01, 100);
  const only = (harmonic: number) => {
    const amps = Array.from({ length: harmonic }, (_, i) => (i + 1 === harmonic ? 1 : 0));
    return samplesOf(additive(pitch, amps), { duration: 0.05 });
  };
  const [first, third] = [only(1), only(3)];
  expect(peakOf(third.subarray(0, 50))).toBe(0);
  const tripled = first.subarray(480).map((x) => 3 * x - 4 * x ** 3);
  expect(largestError(third.subarray(480), tripled)).toBeLessThan(1e-5);
});

it('snare is uniform noise that halves every half-life, and is pinned by its seed', () => {
  const samples = samplesOf(snare(0.05));
  const level = samples.map((x, n) => x * 2 ** (n / RATE / 0.05));
  expect(peakOf(level)).toBeCloseTo(1, 3);
  expect(level.reduce((sum, x) => sum + x * x, 0) / level.length).toBeCloseTo(1 / 3, 2);
  expect(samplesOf(snare(0.05, { seed: 1234 }), { seed: 9 })).toEqual(samples);
  expect(samplesOf(snare(0.05, { seed: 1 }))).not.toEqual(samples);
});

it('ends with its amplitude, and not with its pitch', () => {
  const short = line(1, 0.5, 0);
  expect(fm(short, short, short).duration).toBe(Infinity);
  expect(fm(440, 110, 50, short).duration).toBe(0.5);
  expect(additive(short, [line(1, 2, 0), short]).duration).toBe(2);
  expect(chirp(short, 100, 200, 3).duration).toBe(0.5);
  expect(chirp(konst(1), 100, 200, 3).duration).toBe(3);
});

it('takes stages of no length', () => {
  const bare = samplesOf(tone(1, 440, 0.01, { attack: 0, decay: 0, release: 0 }));
  expect(bare.length).toBe(480);
  expect(largestError(bare, (n) => sine((440 * n) / RATE))).toBeLessThan(1e-6);
  expect([snare(0).duration, chirp(1, 1, 2, 0).duration]).toEqual([0, 0]);
});

it('names a bad argument', () => {
  expect(() => chirp(1, 0, 100, 1, { shape: 'expon' })).toThrow(/chirp: startFreq .* above 0/);
  expect(() => additive(100, [])).toThrow(/additive: amps must hold/);
  expect(() => additive(100, [1, NaN])).toThrow(/additive: amps\[1\]/);
  expect(() => tone(1, 440, -1)).toThrow(/tone: duration/);
  expect(() => snare(-1)).toThrow(/snare: halfLife/);
});
