import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { channelsOf, largestError, peakOf, RATES, samplesOf } from '../../support/signals.js';

describe.each(RATES)('at %i Hz', (sampleRate) => {
  const play = (signal) => samplesOf(signal, { sampleRate });
  const frames = (seconds) => Math.round(seconds * sampleRate);
  const stateful = w.noise(1, { seed: 1 }).lpf(900).trim(0, 0.05);

  test('timeshift starts on the nearest frame', () => {
    const expected = [...new Array(frames(0.01234)).fill(0), ...play(stateful)];
    expect(largestError(play(stateful.timeshift(0.01234)), expected)).toBe(0);
  });

  test('trim gives the very samples of the whole', () => {
    const whole = play(stateful);
    const middle = whole.subarray(frames(0.01), frames(0.03));
    expect(largestError(play(stateful.trim(0.01, 0.03)), middle)).toBe(0);
    expect(largestError(play(stateful.trim(0.01, 9)), whole.subarray(frames(0.01)))).toBe(0);
    expect(largestError(play(stateful.timeshift(0.0123).trim(0.0123)), whole)).toBe(0);
  });

  test('append leaves no gap and no overlap, and does not drift', () => {
    const seconds = 0.00123;
    const pieces = Array.from({ length: 100 }, (_, i) => w.constant(seconds, 1, i));
    const expected = pieces.flatMap((_, i) =>
      new Array(frames((i + 1) * seconds) - frames(i * seconds)).fill(i),
    );
    expect(largestError(play(w.append(pieces)), expected)).toBe(0);
  });

  test('fades are linear, and may overlap or outlast the signal', () => {
    const level = w.constant(0.05, 1, 1);
    for (const [rise, fall] of [
      [0.01, 0.02],
      [0.04, 0.04],
      [0.1, 0.1],
    ]) {
      const formula = (t) => Math.min(1, t / rise) * Math.min(1, (0.05 - t) / fall);
      const samples = play(level.fadeIn(rise).fadeOut(fall));
      expect(samples.length).toBe(frames(0.05));
      expect(largestError(samples, (n) => formula(n / sampleRate))).toBeLessThan(1e-6);
    }
  });

  test('fades of no length change nothing', () => {
    expect(largestError(play(stateful.fadeIn(0).fadeOut(0)), play(stateful))).toBe(0);
  });

  test('reverse is exact, on every channel and from any frame', () => {
    const pair = w.stereo(stateful, w.line(0, 0.05, 1));
    const forwards = channelsOf(pair, { sampleRate });
    channelsOf(pair.reverse(), { sampleRate }).forEach((samples, channel) => {
      expect(largestError(samples, forwards[channel].toReversed())).toBe(0);
    });
    const late = play(stateful).toReversed().subarray(frames(0.02));
    expect(largestError(play(stateful.reverse().trim(0.02)), late)).toBe(0);
  });

  test('normalize gives all channels one gain, which puts the peak exactly at the level', () => {
    const pair = w.stereo(stateful.gain(0.01), stateful.gain(-0.03));
    const [whole, peak] = [play(stateful), peakOf(play(stateful))];
    const [left, right] = channelsOf(pair.normalize(0.75), { sampleRate });
    expect(peakOf(right)).toBe(0.75);
    expect(largestError(left, (n) => (0.25 * whole[n]) / peak)).toBeLessThan(1e-6);
    expect(peakOf(play(stateful.gain(1000).normalize()))).toBe(1);
  });
});

test('a trim beyond the end is empty', () => {
  expect(w.constant(1, 1, 1).trim(2, 3).duration).toBe(0);
});

test('append spreads mono, and may end on an endless signal', () => {
  const joined = w.append(w.constant(0.001, 1, 1), w.stereo(w.konst(2), w.konst(3)));
  const channels = channelsOf(joined, { duration: 0.002 });
  expect(joined.duration).toBe(Infinity);
  expect(channels.flatMap((samples) => [samples[47], samples[48]])).toEqual([1, 2, 1, 3]);
});

describe('normalize', () => {
  test('leaves silence silent', () => {
    expect(peakOf(samplesOf(w.silence(0.01).normalize()))).toBe(0);
  });

  test('looks past samples that are not finite', () => {
    const samples = samplesOf(w.fromBuffer([0.25, NaN, Infinity, -0.5]).normalize());
    expect([samples[0], samples[3]]).toEqual([0.5, -1]);
  });

  test('measures the whole signal, however little of it is heard', () => {
    const start = w
      .fromBuffer([0.1, 0.25, 0.5])
      .normalize()
      .trim(1 / 48_000, 2 / 48_000);
    expect([...samplesOf(start)]).toEqual([0.5]);
  });

  test("measures afresh for each rendering's seed", () => {
    const loud = w.noise().lpf(200).trim(0, 0.05).normalize();
    for (const seed of [1, 2, 3]) expect(peakOf(samplesOf(loud, { seed }))).toBe(1);
  });
});

test.each([
  ['reverse', 100],
  ['normalize', 100 + 20 * 100],
])('%s reads ahead once, however often it is played, and not before', (name, expected) => {
  let calls = 0;
  const edited = w.fnSound(100 / 48_000, 1, () => ++calls)[name]();
  expect(calls).toBe(0);
  samplesOf(w.append(Array.from({ length: 20 }, (_, i) => edited.lpf(100 + i))));
  expect(calls).toBe(expected);
});

test.each([
  [() => w.saw(110).reverse(), /reverse: s must be a signal that ends/],
  [() => w.saw(110).normalize(), /normalize: s must be a signal that ends/],
  [() => w.saw(110).fadeOut(1), /fadeOut: s must be a signal that ends/],
  [() => w.silence(1).normalize(-1), /normalize: level must be/],
  [() => w.append(w.saw(110), w.saw(220)), /append: signals\[0\] is endless/],
  [() => w.saw(110).trim(2, 1), /trim: end must be .* at least 2/],
  [() => w.saw(110).timeshift(-1), /timeshift: seconds must be/],
  [() => w.render(w.silence(1e6).reverse(), { duration: 1 }), /reverse: .* at most 2\^29 samples/],
  [() => w.feedback((y) => y.trim(0, 1).reverse()), /reverse: inside a feedback loop/],
  [() => w.feedback((y) => y.trim(0, 1).normalize()), /normalize: inside a feedback loop/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});

test('a line at another speed holds its target, not the ringing of its end', () => {
  const faster = w.line(0, 0.01, 1).speed(2);
  expect(samplesOf(w.hold(faster), { duration: 0.02 }).at(-1)).toBe(1);
});
