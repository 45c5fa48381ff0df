import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import * as kit from 'wavegraph/testing';
import { withWarnings } from '../support/signals.js';

const seeded = { seed: 7, numRuns: 30 };

function failureOf(assertion: () => void): string {
  try {
    assertion();
  } catch (error) {
    return (error as Error).message;
  }
  throw new Error('the assertion passed');
}

/** Runs the code in a failure's message, as a user who pasted it would. */
function paste(message: string, effect) {
  const code = message.split('\n').filter((line) => line.startsWith('  '));
  const body = `{ ${code.join('\n')}\nreturn [actual, expected]; }`;
  return new Function('effect', ...Object.keys(w), body)(effect, ...Object.values(w));
}

const recurse = w.defineNode('recurse', { audio: ['x'], params: ['pole'] }, (k, { x, pole }) => {
  const y = k.state(0);
  return y.set(y.value.mul(pole).add(x));
});

/** Two callbacks that share a variable, and so count on taking turns sample by sample. */
function sharedVariable(s) {
  let latest = 0;
  const watched = s.map((x) => (latest = x));
  return recurse(watched, 0).map((x) => x + 0.001 * latest);
}

/** Its memory outlives a render. */
function leakyCallback(s) {
  let level = 0;
  return s.map((x) => (level += 0.001 * (x - level)));
}

const bounded = (effect, options) => kit.assertBounded(effect, 1, options);

describe.each([
  {
    assertion: kit.assertLinear,
    sound: (s) => s.lpf(800, 4).gain(w.sinosc(1, 5)).delay(0.01),
    faults: {
      'a clipper 40 dB over full scale': (s) => s.clamp(-100, 100),
      'a dead zone at −100 dB': (s) => s.sub(s.clamp(-1e-5, 1e-5)),
      'a clipper in a late echo': (s) => s.add(s.delay(0.4).tanh()),
    },
  },
  {
    assertion: kit.assertTimeInvariant,
    sound: (s) => s.tanh().lpf(800).delay(0.0123),
    faults: {
      'a tremolo of 0.1%': (s) => s.gain(w.sinosc(0.001, 3).add(1)),
      'a hidden fade of 0.1 ms': (s) => s.fadeIn(0.0001),
    },
  },
  {
    assertion: kit.assertCausal,
    sound: (s) => s.add(s.delay(0.00001)).tanh(),
    faults: { 'a look ahead of 0.1 ms at −60 dB': (s) => s.add(s.trim(0.0001).gain(0.001)) },
  },
  {
    assertion: kit.assertStable,
    sound: (s) => recurse(s, 0.99).lpf(50, 20).delay(1.7).fadeIn(10),
    faults: {
      'a pole at 1.000001': (s) => recurse(s, 1.000001).gain(1e-6),
      'an integrator': (s) => recurse(s, 1),
      'an overflow that a clipper hides': (s) => recurse(s, 2).clamp(-1, 1),
      '0/0': (s) => s.map((x) => x / Math.abs(x)),
    },
  },
  {
    assertion: kit.assertSilenceInSilenceOut,
    sound: (s) => s.gain(20).tanh().lpf(100),
    faults: { 'an offset against denormals': (s) => s.add(1e-15).lowpass({ cutoff: 1000 }) },
  },
  {
    assertion: kit.assertBlockSizeInvariant,
    sound: (s) => w.feedback((y) => y.delay(0.001).gain(0.5).add(s)),
    faults: { 'callbacks that share a variable': sharedVariable },
  },
  {
    assertion: kit.assertDeterministic,
    sound: (s) => s.add(w.noise(0.01)),
    faults: {
      'chance at build time': (s) => s.gain(1 + 1e-4 * Math.random()),
      'state kept between renders': leakyCallback,
    },
  },
  {
    assertion: bounded,
    sound: (s) => s.lowpass({ cutoff: 2000 }),
    faults: { 'the overshoot of a filter after a clipper': (s) => s.clamp(-0.98, 0.98).lpf(2000) },
  },
])('$assertion.name', ({ assertion, sound, faults }) => {
  test('passes a sound effect', () => {
    expect(() => assertion(sound, seeded)).not.toThrow();
  });

  test.each(Object.entries(faults))('catches %s', (_, faulty) => {
    const { result, warnings } = withWarnings(() => failureOf(() => assertion(faulty, seeded)));
    expect(result).toMatch(/^assert\w+: the effect (?!threw)/);
    expect(result).toMatch(/frame \d+|reset itself/i);
    expect(result).toContain('{ seed: 7 }');
    expect(warnings).toEqual([]);
  });
});

describe('a failure', () => {
  const squarer = (s) => s.add(s.mul(s).gain(0.01)).delay(3 / 48_000);

  test('is small, and its code shows the frame and the error that it names', () => {
    const message = failureOf(() => kit.assertLinear(squarer, { seed: 1, sampleRate: 48_000 }));
    expect(message).toMatch(/const x = fromBuffer\(\[-?[\d.]+\], 48000\);/);
    const [, frame, error] = /Frame (\d+) .* off by ([\d.e-]+),/.exec(message)!.map(Number);
    const [actual, expected] = paste(message, squarer).map((buffer) => buffer.getChannelData(0));
    expect(frame).toBe(3);
    expect(actual.findIndex((sample, at) => sample !== expected[at])).toBe(3);
    expect(Math.abs(actual[3] - expected[3]) / error).toBeCloseTo(1, 2);
  });

  test('comes again from the seed that it prints', () => {
    const first = failureOf(() => kit.assertLinear(squarer));
    const seed = Number(/seed: (-?\d+)/.exec(first)![1]);
    expect(failureOf(() => kit.assertLinear(squarer, { seed }))).toBe(first);
  });

  test('names the channel', () => {
    const lopsided = (s) => w.stereo(s.left(), s.right().abs());
    expect(() => kit.assertLinear(lopsided, { ...seeded, channels: 2 })).toThrow('of channel 1');
  });

  test('tells an error in the effect from a broken claim', () => {
    expect(() => kit.assertCausal((s) => s.delay(-1))).toThrow(
      /threw an error.\nRangeError: delay/,
    );
    expect(() => kit.assertCausal(() => undefined)).toThrow('must return a signal, not undefined');
  });
});

test('maxLevel and tolerance narrow a claim', () => {
  kit.assertLinear((s) => s.clamp(-1, 1), { ...seeded, maxLevel: 1 });
  kit.assertSilenceInSilenceOut((s) => s.add(w.noise(1e-5)), { ...seeded, tolerance: 1e-5 });
  expect(() => kit.assertBounded((s) => s, 1, { ...seeded, maxLevel: 1.01 })).toThrow('1.01');
});

test('bad arguments are refused by name', () => {
  expect(() => kit.assertLinear(w.konst(1))).toThrow('assertLinear: effect must be a function');
  expect(() => kit.assertStable((s) => s, { numRun: 1 })).toThrow('numRuns');
  expect(() => kit.assertBounded((s) => s)).toThrow('assertBounded: bound must be');
});
