import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { largestError, RATE, RATES, samplesOf } from '../../support/signals.js';

/** The half-lives in 90 dB. */
const LIVES = 90 / (20 * Math.log10(2));
/** What a Param holds once it has ended. */
const held = (param) => samplesOf(w.constant(param.duration + 0.01, 1, 1).gain(param)).at(-1);

describe.each(RATES)('at %i Hz', (sampleRate) => {
  // Every breakpoint here falls on a frame at all four rates.
  const expectCurve = (signal, seconds, formula) => {
    const samples = samplesOf(signal, { sampleRate });
    expect(signal.duration).toBeCloseTo(seconds, 12);
    expect(samples.length).toBe(Math.round(seconds * sampleRate));
    expect(largestError(samples, (n) => formula(n / sampleRate))).toBeLessThan(1e-6);
  };

  test('line', () => expectCurve(w.line(1, 0.1, -0.5), 0.1, (t) => 1 - 15 * t));

  test('grow, above and below 0', () => {
    expectCurve(w.grow(0.01, 0.1, 1), 0.1, (t) => 0.01 * 100 ** (10 * t));
    expectCurve(w.grow(-1, 0.1, -0.25), 0.1, (t) => -(0.25 ** (10 * t)));
  });

  test('decay', () => expectCurve(w.decay(0.01), 0.01 * LIVES, (t) => 2 ** (-100 * t)));

  test('envelope, with a shape of our own', () => {
    const curved = (from, seconds, to) =>
      w
        .line(0, seconds, 1)
        .pow(2)
        .mul(to - from)
        .add(from);
    const course = w.envelope(0, [w.line, 0.01, 1], [w.grow, 0.02, 0.25], [curved, 0.01, 0]);
    expectCurve(course, 0.04, (t) => {
      if (t < 0.01) return 100 * t;
      return t < 0.03 ? 2 ** (1 - 100 * t) : 0.25 * (1 - (100 * t - 3) ** 2);
    });
  });

  const stages = { attackFactor: 2, attack: 0.01, decay: 0.02, release: 0.005 };
  const note = (t) => {
    if (t < 0.03) return t < 0.01 ? 100 * t : 1.25 - 25 * t;
    return 0.5 * 2 ** (-200 * Math.max(0, t - 0.06));
  };

  test('adsr', () => expectCurve(w.adsr(0.5, 0.03, stages), 0.06 + 0.005 * LIVES, note));

  test('adsr releases when its gate ends', () => {
    expectCurve(w.adsr(0.5, w.constant(0.06, 1, 1), stages), 0.06 + 0.005 * LIVES, note);
  });

  test('a gate releases and attacks again from wherever the envelope stands', () => {
    const gate = w.squareWave(0.06, 25);
    const samples = samplesOf(w.adsr(1, gate, { attack: 0.04, release: 0.02 }), { sampleRate });
    const at = (t) => samples[Math.round(t * sampleRate)];
    // Each turn starts from the frame before, which is up to one frame's change away.
    [0.5, 0.25, 0.625, 0.3125].forEach((level, turn) => {
      expect(Math.abs(at(0.02 * (turn + 1)) - level)).toBeLessThan(50 / sampleRate);
    });
  });

  test('hold', () => {
    const formula = (t) => Math.min(1, 100 * t);
    expect(w.hold(w.line(0, 0.01, 1)).duration).toBe(Infinity);
    expectCurve(w.line(0, 0.01, 1).hold().trim(0, 0.03), 0.03, formula);
  });

  test('stages of no length are skipped', () => {
    const instant = { attackFactor: 2, attack: 0, decay: 0, release: 0 };
    expectCurve(w.adsr(0.5, 0.01, instant), 0.01, () => 0.5);
    expectCurve(w.adsr(0.5, w.constant(0.01, 1, 1), instant), 0.01, () => 0.5);
    expectCurve(w.adsr(1, w.squareWave(0.04, 25), instant), 0.04, (t) => (t < 0.02 ? 1 : 0));
    expectCurve(w.adsr(0.5, 0, { ...instant, decay: 0.01 }), 0.01, (t) => 1 - 50 * t);
    expectCurve(w.adsr(0.5, 0, { ...instant, attack: 0.01 }), 0.01, (t) => 100 * t);
    const jumps = w.envelope(0, [w.line, 0, 1], [w.grow, 0, 0.5], [w.line, 0.01, 0]);
    expectCurve(jumps, 0.01, (t) => 0.5 - 50 * t);
  });
});

test('adsr has its documented defaults', () => {
  const samples = samplesOf(w.adsr(0.5, 0.1));
  const formula = (t) => 0.5 * Math.min(t / 0.005, 1, 2 ** ((0.155 - t) / 0.2));
  expect(samples.length).toBe(Math.round((0.155 + 0.2 * LIVES) * RATE));
  expect(largestError(samples, (n) => formula(n / RATE))).toBeLessThan(1e-6);
});

// After an hour a float32 holds only every 16th frame number, and the second time falls between two.
test.each([3600, 3600 + 5 / 48_000])('a release is exact as late as %f s', (late) => {
  const envelope = w.adsr(1, late, { attack: 0, decay: 0, release: 0.01 });
  const samples = samplesOf(envelope.trim(3600)).subarray(Math.round((late - 3600) * 48_000));
  expect(largestError(samples, (n) => 2 ** (-n / 480))).toBeLessThan(1e-6);
});

test.each([
  ['line', w.line(1, 0.02, 0), 0],
  ['line of no length', w.line(1, 0, 0.25), 0.25],
  ['grow', w.grow(1, 0.02, 0.125), 0.125],
  ['grow of no length', w.grow(1, 0, 4), 4],
  ['decay of no length', w.decay(0), 0],
  ['envelope', w.envelope(0, [w.line, 0.01, 1], [w.grow, 0.01, 0.5]), 0.5],
  ['envelope that ends on a jump', w.envelope(0, [w.line, 0.01, 1], [w.line, 0, 0.5]), 0.5],
  ['envelope with no segments', w.envelope(0.75), 0.75],
  ['line through arithmetic', w.line(0, 0.01, 1).mul(3).add(2), 5],
  ['shifted line', w.line(0, 0.01, 1).timeshift(0.01), 1],
])('as a Param, an ended %s holds exactly its target', (_, param, target) => {
  expect(held(param)).toBe(target);
});

test('a shape is cut or held to fit its segment', () => {
  const quick = (from, _, to) => w.line(from, 0.005, to);
  const endless = (from) => w.konst(from);
  const samples = samplesOf(w.envelope(0, [quick, 0.01, 1], [endless, 0.01, 0]));
  expect(samples.length).toBe(960);
  expect(largestError(samples, (n) => Math.min(1, n / 240))).toBeLessThan(1e-6);
});

test.each([
  [() => w.line(0, -1, 1), /line: seconds must be/],
  [() => w.grow(0, 1, 1), /grow: from and to must be non-zero levels of one sign/],
  [() => w.grow(-1, 1, 1), /grow: from and to must be non-zero levels of one sign/],
  [() => w.envelope(0, [w.line, 1]), /envelope: segments\[0\] must be/],
  [() => w.envelope(0, [() => 1, 1, 1]), /what the shape of segments\[0\] returns/],
  [() => w.adsr(1, -1), /adsr: sustain must be/],
  [() => w.adsr(1, 1, { atack: 1 }), /adsr: unknown option "atack".*attack/],
  [() => w.decay(NaN), /decay: halfLife must be/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});
