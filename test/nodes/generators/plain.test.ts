import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { frequencyResponse } from '../../../src/analysis/index.js';
import { channelsOf, impulse, largestError, RATES, samplesOf } from '../../support/signals.js';

describe.each(RATES)('at %i Hz', (sampleRate) => {
  const expectSound = (signal, seconds, channels, formula) => {
    const actual = channelsOf(signal, { sampleRate });
    expect([actual.length, actual[0].length]).toEqual([channels, Math.round(seconds * sampleRate)]);
    actual.forEach((samples, channel) => {
      expect(largestError(samples, (n) => formula(n / sampleRate, channel))).toBeLessThan(1e-6);
    });
  };

  test('konst, constant and silence', () => {
    expectSound(w.konst(-0.25).trim(0, 0.01), 0.01, 1, () => -0.25);
    expectSound(w.constant(0.0123, 3, 0.5), 0.0123, 3, () => 0.5);
    expectSound(w.silence(0.0123), 0.0123, 1, () => 0);
    expectSound(w.silence(0.01, 2), 0.01, 2, () => 0);
  });

  test('linear', () => {
    expectSound(w.linear(0.1, 2, 1, -1), 0.1, 2, (t) => 1 - 20 * t);
  });

  test('segmentedLinear, with a jump', () => {
    const course = w.segmentedLinear(2, 0, 0.01, 1, 0.02, 0.5, 0, -1, 0.01, 0);
    const formula = (t) => (t < 0.01 ? 100 * t : t < 0.03 ? 1.25 - 25 * t : 100 * t - 4);
    expectSound(course, 0.04, 2, formula);
  });

  test('fnSound', () => {
    const formula = (t, channel) => Math.sin(1000 * t + channel);
    const sound = w.fnSound(0.03, 3, (channel, t) => formula(t, channel));
    expectSound(sound, 0.03, 3, formula);
  });

  test('defsound', () => {
    const ramp = w.defsound((duration, top) => ({
      duration,
      channels: 2,
      at: (rate, frames, index, channel) => (channel === 0 ? (top * index) / frames : index / rate),
    }));
    expectSound(ramp(0.02, 0.5), 0.02, 2, (t, channel) => (channel === 0 ? 25 * t : t));
  });

  test.each([
    [undefined, 4000, 0.7071],
    [{ cutoff: 500, q: 3 }, 500, 3],
  ])('protect(s, %j) is a two-pole low-pass', (options, cutoff, q) => {
    const response = samplesOf(impulse(8192, sampleRate).protect(options));
    const warped = (hz) => Math.tan(Math.PI * Math.min(hz / sampleRate, 0.4995));
    for (const { frequency, gain } of frequencyResponse(response, sampleRate, [50, 500, 3000])) {
      const x = warped(frequency) / warped(cutoff);
      expect(gain * Math.hypot(1 - x * x, x / q)).toBeCloseTo(1, 3);
    }
  });
});

test('linear and segmentedLinear hold exactly their last level as a Param', () => {
  for (const ramp of [w.linear(0.01, 1, 0, 0.5), w.segmentedLinear(1, 1, 0.01, 0, 0.01, 0.5)]) {
    expect(samplesOf(w.constant(0.03, 1, 1).gain(ramp)).at(-1)).toBe(0.5);
  }
});

test('fnSound is lazy, seeks, and keeps time in 64 bits', () => {
  const times = [];
  const sound = w.fnSound(Infinity, 1, (_, t) => times.push(t));
  expect(times).toEqual([]);
  samplesOf(sound.trim(86_400, 86_400 + 2 / 8000), { sampleRate: 8000 });
  expect(times).toEqual([86_400, 86_400 + 1 / 8000]);
});

test('defsound is never asked for a frame outside its length', () => {
  const strict = w.defsound(() => ({
    duration: 10.4 / 8000,
    at: (_, frames, index) => (index < frames ? 1 : NaN),
  }));
  const samples = samplesOf(w.append(strict(), strict(), strict()), { sampleRate: 8000 });
  expect(largestError(samples, new Array(31).fill(1))).toBe(0);
});

test.each([
  [() => w.constant(1, 0, 1), /constant: channels must be/],
  [() => w.linear(Infinity, 1, 0, 1), /linear: duration must be/],
  [() => w.segmentedLinear(1, 0, 1), /segmentedLinear: .*ending on a level.*not 2/],
  [() => w.segmentedLinear(1, 0, -1, 1), /segmentedLinear: the seconds after level 0 must be/],
  [() => w.segmentedLinear(1, 0, 1, 'x'), /segmentedLinear: level 1 must be/],
  [() => w.fnSound(1, 1), /fnSound: fn must be a function/],
  [() => w.render(w.fnSound(1, 1, () => {})), /fnSound: fn must return a number, not undefined/],
  [() => w.defsound(() => 3)(), /defsound: define must return \{ duration, channels, at \}/],
  [() => w.defsound(() => ({ duration: 1 }))(), /defsound: at must be a function/],
  [() => w.saw(110).protect({ cutoff: 0 }), /protect: cutoff must be/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});
