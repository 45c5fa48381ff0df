import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { channelsOf, largestError } from '../../support/signals.js';

const { PI, sin, cos } = Math;
const [L, R] = [0.75, -0.25];
const level = (x) => w.constant(0.01, 1, x);
const [one, pair, three] = [level(L), w.stereo(level(L), level(R)), w.merge([1, 2, 6].map(level))];
const frameOf = (signal) => channelsOf(signal).map(([first]) => first);

test.each([
  ['stereo of two', pair, [L, R]],
  ['stereo of mono', w.stereo(one), [L, L]],
  ['stereo of wider sides', w.stereo(pair, three), [0.25, 3]],
  ['left', pair.left(), [L]],
  ['right', pair.right(), [R]],
  ['channel', three.channel(2), [6]],
  ['mono', pair.mono(), [0.25]],
  ['mono of three', three.mono(), [3]],
  ['multiplex', one.multiplex(3), [L, L, L]],
  ['merge', w.merge(pair, three), [L, R, 1, 2, 6]],
  ['crossfeed of 0', pair.crossfeed(0), [L, R]],
  ['crossfeed of 0.5', pair.crossfeed(0.5), [0.25, 0.25]],
  ['crossfeed of 1', pair.crossfeed(1), [R, L]],
  ['crossfeed of mono', one.crossfeed(0.3), [L, L]],
  ['pan hard left', one.pan(-1), [L, 0]],
  ['pan hard right', one.pan(1), [0, L]],
  ['pan of stereo at the centre', pair.pan(0), [L, R]],
])('%s', (_, signal, expected) => {
  expect(frameOf(signal)).toEqual(expected);
});

test('a signal that already has the shape is returned as it is', () => {
  expect(w.stereo(pair)).toBe(pair);
  for (const same of [w.left, w.right, w.mono]) expect(same(one)).toBe(one);
});

test('stereo and merge pad the shorter side with silence', () => {
  for (const join of [w.stereo, w.merge]) {
    const channels = channelsOf(join(one, w.constant(0.02, 1, 1)));
    expect(channels.map((samples) => samples[959])).toEqual([0, 1]);
  }
});

/** From the Web Audio specification's "StereoPannerNode Panning". */
function webAudioStereo(p) {
  const x = ((p <= 0 ? p + 1 : p) * PI) / 2;
  return p <= 0 ? [L + R * cos(x), R * sin(x)] : [L * cos(x), R + L * sin(x)];
}

describe.each([
  ['mono', (p) => pair.mono(p), -1, (p) => [((1 - p) * L + (1 + p) * R) / 2]],
  ['pan', (p) => one.pan(p), -1, (p) => [cos, sin].map((gain) => L * gain(((p + 1) * PI) / 4))],
  ['pan of stereo', (p) => pair.pan(p), -1, webAudioStereo],
  [
    'linear pan',
    (p) => one.pan(p, { law: 'linear' }),
    -1,
    (p) => [(L * (1 - p)) / 2, (L * (1 + p)) / 2],
  ],
  [
    'linear pan of stereo',
    (p) => pair.pan(p, { law: 'linear' }),
    -1,
    (p) => (p < 0 ? [L - p * R, (1 + p) * R] : [(1 - p) * L, R + p * L]),
  ],
  ['crossfeed', (a) => pair.crossfeed(a), 0, (a) => [(1 - a) * L + a * R, (1 - a) * R + a * L]],
])('%s', (_, place, lowest, formula) => {
  test('follows its formula', () => {
    for (const position of [-1, -0.3, 0, 0.6, 1].filter((p) => p >= lowest)) {
      expect(largestError(frameOf(place(position)), formula(position))).toBeLessThan(1e-6);
    }
  });

  test('follows a signal, which is clamped to its range', () => {
    const position = (n) => Math.min(Math.max(n / 120 - 2, lowest), 1);
    const channels = channelsOf(place(w.line(-2, 0.01, 2)));
    expect(channels).toHaveLength(formula(0).length);
    channels.forEach((samples, channel) => {
      expect(largestError(samples, (n) => formula(position(n))[channel])).toBeLessThan(1e-6);
    });
  });
});

test.each([
  [() => pair.channel(2), /channel: i must be a whole number from 0 to 1/],
  [() => one.pan(1.5), /pan: position must be .* -1 to 1/],
  [() => one.pan(0, { law: 'log' }), /pan: law must be one of/],
  [() => pair.crossfeed(2), /crossfeed: amount must be .* 0 to 1/],
  [() => three.crossfeed(0.5), /crossfeed: s must be stereo or mono, and has 3 channels/],
  [() => one.multiplex(0), /multiplex: n must be/],
  [() => w.merge(), /merge: the number of signals must be/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});
