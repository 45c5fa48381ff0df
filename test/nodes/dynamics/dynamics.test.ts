import { describe, expect, test } from 'vitest';
import { feedback, fromBuffer, konst, merge, stereo } from 'wavegraph';
import { largestStep, thd } from '../../../src/analysis/index.js';
import { channelsOf, impulse, largestError, peakOf, samplesOf } from '../../support/signals.js';
import { fromDb, hiss, RATES, sampled, signalOf, sine, toDb } from '../effects/reference.js';

describe.each(RATES)('at %i Hz', (rate) => {
  const steady = (value: number, seconds = 0.3) => signalOf(rate, seconds, () => value);
  const settledDb = (signal) => toDb(Math.abs(samplesOf(signal).at(-1)!));

  test('a compressor leaves a steady level on its curve, to 0.01 dB', () => {
    for (const [level, ratio, expected] of [
      [-40, 4, -40],
      [-20, 4, -20],
      [0, 4, -15],
      [20, 2, 0],
      [0, Infinity, -20],
      [0, 1, 0],
    ]) {
      expect(
        Math.abs(settledDb(steady(-fromDb(level)).compressor({ ratio })) - expected),
      ).toBeLessThan(0.01);
    }
    const options = {
      threshold: steady(-30),
      ratio: steady(3),
      makeup: steady(5),
      attack: steady(0.001),
      release: steady(0.05),
    };
    expect(Math.abs(settledDb(steady(1).compressor(options)) + 15)).toBeLessThan(0.01);
  });

  test('its knee is a parabola that joins the two slopes', () => {
    for (const [level, reduction] of [
      [-26, 0],
      [-23, 0.28125],
      [-20, 1.125],
      [-14, 4.5],
      [-8, 9],
    ]) {
      const db = settledDb(steady(fromDb(level)).compressor({ knee: 12 }));
      expect(Math.abs(db - (level - reduction))).toBeLessThan(0.01);
    }
  });

  test('it follows the peak of a tone, not its mean, and leaves it clean', () => {
    const settled = samplesOf(signalOf(rate, 1, sine(443)).compressor()).subarray(rate / 2);
    // Between peaks the detector lets go of about 1% of the 4.5 dB by which the mean is lower.
    expect(Math.abs(toDb(peakOf(settled)) + 15)).toBeLessThan(0.1);
    expect(thd(settled, rate, 443)).toBeLessThan(-70);
  });

  test('its attack and release are time constants of the gain in dB', () => {
    const sidechain = steady(1, 0.2);
    const dbOf = (options) =>
      samplesOf(steady(1, 0.6).compressor({ sidechain, ...options })).map(toDb);
    const attacking = dbOf({}).subarray(0, 0.2 * rate);
    expect(
      largestError(attacking, (n) => -15 * (1 - Math.exp(-(n + 1) / (0.01 * rate)))),
    ).toBeLessThan(0.01);
    const releasing = dbOf({ attack: 0 }).subarray(0.2 * rate);
    expect(largestError(releasing, (n) => -15 * Math.exp(-(n + 1) / (0.1 * rate)))).toBeLessThan(
      0.01,
    );
  });

  test('with no attack or release it is its curve, sample by sample', () => {
    const x = hiss(rate, 0.05);
    const curve = (n: number) => x[n] * Math.min(1, (0.1 / Math.abs(x[n])) ** 0.75);
    for (const none of [0, steady(0), steady(-1)]) {
      const instant = fromBuffer(x, rate).compressor({ attack: none, release: none });
      expect(largestError(samplesOf(instant), curve)).toBeLessThan(1e-6);
    }
  });

  test.each(['compressor', 'limiter'])('%s gives all channels the gain of the loudest', (name) => {
    const loud = fromBuffer(hiss(rate, 0.1, 3), rate);
    const [quiet, middle] = channelsOf(merge(loud.gain(0.125), loud, loud.gain(-0.5))[name]());
    expect(largestError(middle, samplesOf(loud[name]()))).toBeLessThan(1e-6);
    expect(largestError(quiet, (n) => middle[n] / 8)).toBe(0);
  });

  test('a limiter passes a quiet signal bit for bit', () => {
    const x = hiss(rate, 0.1, 0.79).fill(0.5, 0, 1);
    expect(largestError(samplesOf(fromBuffer(x, rate).limiter(0.8)), x)).toBe(0);
  });

  test('it never exceeds its level, and gets there by gain, not by clipping', () => {
    for (const height of [1.01, 10, 1e6]) {
      // A quiet second channel shows the gain.
      const spikes = hiss(rate, 0.3).map((x, n) =>
        n % 997 === 0 || x > 0.999 ? height * (1 + x * x) : 0.1 * x,
      );
      const [limited, probe] = channelsOf(
        stereo(fromBuffer(spikes, rate), steady(0.5)).limiter(0.8),
      );
      expect(peakOf(limited)).toBeLessThanOrEqual(0.8);
      expect(peakOf(limited)).toBeGreaterThan(0.799);
      expect(largestError(limited, (n) => spikes[n] * 2 * probe[n])).toBeLessThan(1e-5);
    }
  });

  test('it starts 10 ms before a peak, smoothly, and recovers in full', () => {
    const [at, ahead] = [Math.round(0.1 * rate), Math.round(0.01 * rate)];
    const spike = fromBuffer(new Float32Array(at + 1).fill(4, at), rate);
    const gain = channelsOf(stereo(spike, steady(1, 1)).limiter())[1];
    expect(gain.findIndex((g) => g < 1)).toBe(at - ahead);
    expect(gain[at]).toBeCloseTo(0.25, 6);
    // An even ramp in dB would step by ln 4 over the window, and its weights vary by a factor of two.
    expect(largestStep(gain)).toBeLessThan((2 * Math.log(4)) / ahead);
    expect(largestError(gain.subarray(0.6 * rate), () => 1)).toBe(0);
  });

  test('it leaves a loud steady tone a tone', () => {
    const limited = samplesOf(signalOf(rate, 1, sine(101, 4)).limiter()).subarray(
      0.2 * rate,
      0.9 * rate,
    );
    expect(peakOf(limited)).toBeCloseTo(1, 3);
    expect(thd(limited, rate, 101)).toBeLessThan(-70);
  });

  test('it follows a level that is a signal', () => {
    const level = sampled(rate, 0.2, (t) => (t < 0.1 ? 0.9 : 0.2));
    const limited = samplesOf(steady(0.5, 0.2).limiter(fromBuffer(level, rate)));
    expect(limited.every((x, n) => x <= level[n])).toBe(true);
    expect(limited[0.08 * rate]).toBe(0.5);
    expect(limited[0.1 * rate]).toBeCloseTo(0.2, 5);
  });
});

test('a limiter holds at the lowest and highest rates', () => {
  for (const rate of [3000, 768_000]) {
    const spike = fromBuffer(new Float32Array(rate / 20).fill(4, rate / 25, rate / 25 + 1), rate);
    expect(channelsOf(stereo(spike, konst(1).trim(0, 0.05)).limiter())[1][rate / 25]).toBeCloseTo(
      0.25,
      6,
    );
  }
});

test('a sidechain changes neither the length nor the channels', () => {
  const ducked = konst(1)
    .trim(0, 1)
    .compressor({ sidechain: stereo(konst(1), konst(0)) });
  expect([ducked.duration, ducked.channels]).toEqual([1, 1]);
});

test('what cannot work is refused by name', () => {
  expect(() => feedback((y) => y.limiter())).toThrow(
    /limiter: inside a feedback loop nothing can look ahead/,
  );
  expect(() => impulse().limiter(-1)).toThrow(/limiter: level must be/);
  expect(() => impulse().compressor({ ratio: 0.5 })).toThrow(
    /compressor: ratio must be .* at least 1/,
  );
});
