import { describe, expect, test } from 'vitest';
import { add, AudioChain, constant, delay, gain, konst, line, map, parallel } from 'wavegraph';
import { impulse, largestError, RATE, samplesOf } from '../../support/signals.js';

const one = constant(1 / RATE, 1, 1);
const valueOf = (signal) => samplesOf(signal)[0];

describe('AudioChain', () => {
  test('applies its effects in order, each with its arguments', () => {
    expect(valueOf(new AudioChain(add, 2).push(gain, 5).apply(one))).toBe(15);
    expect(valueOf(new AudioChain(gain, 5).push(add, 2).apply(one))).toBe(7);
  });

  test('passes a signal through when it is empty', () => {
    expect(new AudioChain().apply(one)).toBe(one);
  });

  test('takes the effects that another chain has at that moment, even its own', () => {
    const inner = new AudioChain(gain, 2);
    const outer = new AudioChain(inner).push(add, 1);
    inner.push(gain, 100);
    expect(valueOf(outer.apply(one))).toBe(3);
    expect(valueOf(outer.push(outer).apply(one))).toBe(7);
  });

  test('leaves alone the signals that it made before a push', () => {
    const chain = new AudioChain(gain, 2);
    const before = chain.apply(one);
    chain.push(gain, 3);
    expect([valueOf(before), valueOf(chain.apply(one))]).toEqual([2, 6]);
  });

  test.each([
    [() => new AudioChain(one), /AudioChain: effect must be a function .*not a signal/],
    [() => new AudioChain().push('lpf'), /AudioChain.push: effect must be/],
    [() => new AudioChain().push(new AudioChain(), 3), /a chain takes no arguments/],
    [() => new AudioChain().apply(3), /AudioChain.apply: s must be a signal/],
    [() => new AudioChain(() => {}).apply(one), /what effect 0 returns must be a signal/],
    [() => new AudioChain(gain, 'loud').apply(one), /gain: g must be/],
  ])('refuses with $1', (build, message) => {
    expect(build).toThrow(message);
  });
});

describe('parallel', () => {
  test('is the weighted sum of its branches, for as long as the longest', () => {
    const echoes = impulse().parallel(
      [0.5, new AudioChain()],
      [2, new AudioChain(delay, 2 / RATE)],
      [-1, (s) => s.timeshift(3 / RATE)],
    );
    expect([...samplesOf(echoes)]).toEqual([0.5, 0, 2, -1]);
  });

  test('takes a signal as a weight, which holds once it has ended', () => {
    const faded = parallel(constant(0.02, 1, 1), [line(0, 0.01, 1), (s) => s]);
    expect(faded.duration).toBe(0.02);
    expect(largestError(samplesOf(faded), (n) => Math.min(1, n / 480))).toBeLessThan(1e-6);
  });

  test('computes its input once', () => {
    let calls = 0;
    const counted = map(() => ++calls, constant(100 / RATE, 1, 0));
    samplesOf(parallel(counted, [1, (s) => s.lpf(500)], [1, (s) => s.tanh()]));
    expect(calls).toBe(100);
  });

  test.each([
    [() => parallel(one), /parallel: the number of branches must be/],
    [() => parallel(one, gain), /branches\[0\] must be an array of \[weight, effectOrChain\]/],
    [() => parallel(one, [gain, 1]), /the weight of branches\[0\] must be/],
    [() => parallel(one, [1, konst(1)]), /the effect of branches\[0\] must be/],
    [() => parallel(one, [1, () => 4]), /what the effect of branches\[0\] returns must be/],
  ])('refuses with $1', (build, message) => {
    expect(build).toThrow(message);
  });
});
