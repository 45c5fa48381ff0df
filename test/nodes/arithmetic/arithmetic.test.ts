import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { channelsOf, largestError, RATE, samplesOf } from '../../support/signals.js';

const of = (...samples) => w.fromBuffer(samples, RATE);
const listOf = (signal) => [...samplesOf(signal)];
const [long, short] = [of(1, 2, 3, 4), of(8, 4)];

test.each([
  ['add lasts as long as the longer', w.add(long, short), [9, 6, 3, 4]],
  ['sub lasts as long as the longer', w.sub(short, long), [7, 2, -3, -4]],
  ['mix lasts as long as the longest', w.mix(long, short, short), [17, 10, 3, 4]],
  ['mix takes an array', w.mix([long, short]), [9, 6, 3, 4]],
  ['mul lasts as long as the shorter', w.mul(long, short), [8, 8]],
  ['div lasts as long as the shorter', w.div(long, short), [0.125, 0.5]],
  ['map lasts as long as the shortest', w.map((a, b, c) => a - b * c, long, short, 2), [-15, -6]],
  ['map is a method', long.map((a, b) => a - b, short), [-7, -2]],
  ['gain lasts as long as its input, and its Param holds', w.gain(long, short), [8, 8, 12, 16]],
  ['a number does not lengthen add', w.add(1, short), [9, 5]],
  ['a number does not lengthen sub', w.sub(1, short), [-7, -3]],
  ['a number does not lengthen mix', w.mix(short, 1), [9, 5]],
  ['a number does not lengthen div', w.div(2, short), [0.25, 0.5]],
  ['an offset ends with its signal', w.mix(short.add(1), long), [10, 7, 3, 4]],
  ['add takes more than two', w.add(short, long, 1), [10, 7, 4, 5]],
  ['sub takes more than two', long.sub(short, 1), [-8, -3, 2, 3]],
  ['mul takes more than two', w.mul(long, 2, short), [16, 16]],
  ['div takes more than two', w.div(short, long, 2), [4, 1]],
  ['add can be handed to reduce', [long, short, short].reduce(w.add), [17, 10, 3, 4]],
  ['mul can be handed to reduce', [long, short, short].reduce(w.mul), [64, 32]],
  ['mix can be handed to reduce', [long, short, short].reduce(w.mix), [17, 10, 3, 4]],
  ['append can be handed to reduce', [short, long].reduce(w.append), [8, 4, 1, 2, 3, 4]],
  ['siginv inverts', w.siginv(short), [-8, -4]],
  ['pipe calls a function', short.pipe(w.sub, 1), [7, 3]],
])('%s', (_, signal, expected) => {
  expect(listOf(signal)).toEqual(expected);
});

test('a mix of nothing has no length', () => {
  expect(w.mix([]).duration).toBe(0);
});

describe('channels', () => {
  const pair = w.stereo(of(1), of(2));

  test('are worked on one by one, and mono spreads', () => {
    const firsts = (signal) => channelsOf(signal).map(([first]) => first);
    expect(firsts(pair.mul(pair).add(of(10)))).toEqual([11, 14]);
    expect(firsts(of(3).gain(pair))).toEqual([3, 6]);
    expect(firsts(w.map((a, b) => a - b, pair, of(5)))).toEqual([-4, -3]);
  });

  test.each(['add', 'sub', 'mul', 'div', 'mix', 'gain'])('of another count stop %s', (name) => {
    expect(() => pair[name](of(1).multiplex(3))).toThrow(
      `${name}: cannot combine signals of 2 and 3`,
    );
  });
});

describe('a pointwise function agrees with JavaScript', () => {
  const spread = (low, high) =>
    Float32Array.from({ length: 4001 }, (_, i) => low + ((high - low) * i) / 4000);

  // The exponentials round their exponent to 24 bits first, which costs more the larger that is.
  test.each([
    ['abs', w.abs, Math.abs, spread(-9, 9), 0],
    ['min', (s) => s.min(0.5), (x) => Math.min(x, 0.5), spread(-2, 2), 0],
    ['max', (s) => s.max(0.5), (x) => Math.max(x, 0.5), spread(-2, 2), 0],
    ['clamp', (s) => s.clamp(-1, 0.5), (x) => Math.min(Math.max(x, -1), 0.5), spread(-2, 2), 0],
    ['tanh', w.tanh, Math.tanh, spread(-20, 20), 5e-7],
    ['tanh near 0', w.tanh, Math.tanh, spread(-1e-6, 1e-6), 5e-7],
    ['exp', w.exp, Math.exp, spread(-20, 20), 3e-6],
    ['pow', (s) => s.pow(2.5), (x) => x ** 2.5, spread(0, 100), 3e-6],
    ['an odd pow', (s) => s.pow(3), (x) => x ** 3, spread(-10, 10), 3e-6],
    ['an even pow', (s) => s.pow(2), (x) => x ** 2, spread(-10, 10), 3e-6],
    ['pow of 0', (s) => s.pow(0), () => 1, spread(-1, 1), 0],
    ['pow of a number', (s) => w.pow(2, s), (x) => 2 ** x, spread(-20, 20), 5e-7],
    ['midiToHz', w.midiToHz, (x) => 440 * 2 ** ((x - 69) / 12), spread(0, 127), 1e-6],
    ['dbToGain', w.dbToGain, (x) => 10 ** (x / 20), spread(-120, 24), 3e-6],
  ])('%s', (_, node, formula, inputs, share) => {
    const gaps = samplesOf(node(w.fromBuffer(inputs))).map((y, i) =>
      y === formula(inputs[i]) ? 0 : y / formula(inputs[i]) - 1,
    );
    expect(gaps.length).toBe(inputs.length);
    expect(largestError(gaps, () => 0)).toBeLessThanOrEqual(share);
  });

  test('sin, even of large angles', () => {
    const inputs = spread(-1000, 1000);
    expect(largestError(samplesOf(w.fromBuffer(inputs).sin()), inputs.map(Math.sin))).toBeLessThan(
      1e-6,
    );
  });

  test('at the extremes', () => {
    expect(listOf(of(-1e30, 1e30, Infinity).tanh())).toEqual([-1, 1, 1]);
    expect(listOf(of(-1e30, 0, 1e30).exp())).toEqual([0, 1, Infinity]);
    expect(listOf(of(-4, 0, 4).pow(0.5))).toEqual([NaN, 0, 2]);
  });
});

test('midiToHz and dbToGain give a number for a number', () => {
  expect([w.midiToHz(69), w.midiToHz(57)]).toEqual([440, 220]);
  expect([w.dbToGain(0), w.dbToGain(20), w.dbToGain(-Infinity)]).toEqual([1, 10, 0]);
});

test.each([
  [() => w.add(long), /add: b must be a signal or a finite number, not undefined/],
  [() => w.mix(long, 'x'), /mix: signals\[1\] must be/],
  [() => w.div(long, 0), /div: b must be .* other than 0/],
  [() => w.clamp(long, 1, 0), /clamp: hi must be .* at least 1/],
  [() => w.pow(long, NaN), /pow: exponent must be/],
  [() => w.map(long, Math.sin), /map: fn must be a function/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});
