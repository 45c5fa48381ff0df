import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { channelsOf, impulse, largestError, RATES, samplesOf } from '../../support/signals.js';
import { fractionalDelayError } from '../../support/sound-quality.js';

describe.each(RATES)('at %i Hz', (sampleRate) => {
  const play = (signal, duration?) => samplesOf(signal, { sampleRate, duration });
  const burst = w.noise(1, { seed: 5 }).trim(0, 0.01);
  const after = (frames) => [...new Array(frames).fill(0), ...play(burst)];

  test.each([0, 1, 2, 17, 441, 12_345])('a delay of %i whole frames is exact', (frames) => {
    expect(largestError(play(burst.delay(frames / sampleRate)), after(frames))).toBe(0);
  });

  test('an echo comes after a silent gap of two seconds', () => {
    expect(largestError(play(burst.delay(2)), after(2 * sampleRate))).toBe(0);
  });

  test('half a frame has the weights of third-order Lagrange interpolation', () => {
    const samples = play(impulse(1, sampleRate).delay(2.5 / sampleRate, { tail: 5 / sampleRate }));
    expect(
      largestError(
        samples,
        [0, -1, 9, 9, -1, 0].map((x) => x / 16),
      ),
    ).toBeLessThan(1e-6);
  });

  test('a fractional delay errs no more than third-order Lagrange must', () => {
    const { worstDb, aliasingDb } = fractionalDelayError(sampleRate);
    const halfway = (9 * Math.cos(Math.PI / 8) - Math.cos((3 * Math.PI) / 8)) / 8;
    expect(worstDb).toBeLessThan(20 * Math.log10(1 - halfway) + 0.01);
    expect(aliasingDb).toBeLessThan(-51);
  });

  test('a delay signal reads x(t − d(t)), held between 0 and maxDelay', () => {
    const seconds = w.sinosc(0.004, 10).add(0.002);
    const samples = play(w.sinosc(1, 50).delay(seconds, { maxDelay: 0.005 }), 0.2);
    const gaps = samples.map((sample, n) => {
      const t = n / sampleRate;
      const delay = Math.min(Math.max(0.002 + 0.004 * Math.sin(20 * Math.PI * t), 0), 0.005);
      return t < 0.01 ? 0 : sample - Math.sin(100 * Math.PI * (t - delay));
    });
    expect(largestError(gaps, () => 0)).toBeLessThan(1e-6);
  });

  test.each([1, 64, 509, 4096])('a loop is one frame long at block size %i', (blockSize) => {
    const halving = w.feedback((y) => y.gain(0.5).add(impulse(1, sampleRate)));
    const samples = samplesOf(halving, { duration: 40 / sampleRate, blockSize });
    expect(largestError(samples, (n) => 0.5 ** n)).toBe(0);
  });

  test.each([0, 3, 100])('a loop through a delay of %i frames is one longer', (frames) => {
    const loop = (y) => y.delay(frames / sampleRate).gain(0.5);
    const echoes = w.feedback((y) => loop(y).add(impulse(1, sampleRate)));
    const formula = (n) => (n % (frames + 1) === 0 ? 0.5 ** (n / (frames + 1)) : 0);
    expect(largestError(play(echoes, (20 * (frames + 1)) / sampleRate), formula)).toBe(0);
  });
});

test('a delay rings out for its longest delay, or for its tail', () => {
  const [s, seconds] = [w.silence(1), w.konst(0.1)];
  expect(s.delay(0.5).duration).toBe(1.5);
  expect(s.delay(0.5, { tail: 0 }).duration).toBe(1);
  expect(s.delay(seconds).duration).toBe(2);
  expect(s.delay(seconds, { maxDelay: 0.25 }).duration).toBe(1.25);
});

test('a stereo loop can cross its channels, and be given a duration', () => {
  const start = w.stereo(impulse(), w.silence(0));
  const bouncing = w.feedback((y) => y.crossfeed(1).gain(0.5).add(start), {
    channels: 2,
    duration: 4 / 48_000,
  });
  expect(channelsOf(bouncing).map((samples) => [...samples])).toEqual([
    [1, 0, 0.25, 0],
    [0, 0.5, 0, 0.125],
  ]);
});

test.each([
  [() => w.silence(1).delay(-1), /delay: seconds must be/],
  [() => w.silence(1).delay(2, { maxDelay: 1 }), /delay: maxDelay must be .* 2 to 600/],
  [() => w.feedback(() => 1), /feedback: the function must return a signal/],
  [() => w.feedback((y) => y.pan(0)), /returned 2 channels, but the option channels is 1/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});
