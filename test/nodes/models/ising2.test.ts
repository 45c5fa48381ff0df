import { describe, expect, it } from 'vitest';
import { ising2, konst, line, noise } from 'wavegraph';
import { largestError, peakOf, RATE, samplesOf } from '../../support/signals.js';
import { RATES } from './support.js';

type Terms = [b1: number, b2: number, x1: number, x2: number, w12: number];

/** ⟨0|exp(iθ(bZ + xX))|0⟩ for one spin, as (real, imaginary). */
function oneSpin(theta: number, b: number, x: number) {
  const field = Math.hypot(b, x);
  return [Math.cos(theta * field), (b / field) * Math.sin(theta * field)];
}

/** Without coupling the spins are independent. Without x2 the second stays up, and adds to b1. */
function closedForm(theta: number, [b1, b2, x1, x2, w12]: Terms) {
  const [first, second] = [oneSpin(theta, b1 + w12, x1), oneSpin(theta, b2, x2)];
  return first[0] * second[0] - first[1] * second[1];
}

/** Re ψ₀ at each frame, by four Runge-Kutta steps a frame. */
function integrated(frames: number, radiansPerFrame: number, termsAt: (frame: number) => Terms) {
  let psi = [1, 0, 0, 0, 0, 0, 0, 0];
  return Array.from({ length: frames }, (_, frame) => {
    const [b1, b2, x1, x2, w] = termsAt(frame);
    const h = [
      [b1 + b2 + w, x2, x1, 0],
      [x2, b1 - b2 - w, 0, x1],
      [x1, 0, b2 - b1 - w, x2],
      [0, x1, x2, w - b1 - b2],
    ];
    const product = (v: number[]) => h.map((row) => row.reduce((sum, x, i) => sum + x * v[i], 0));
    const slope = (v: number[]) => [...product(v.slice(4)).map((x) => -x), ...product(v)];
    const along = (k: number[], share: number) =>
      psi.map((x, i) => x + (share * radiansPerFrame * k[i]) / 4);
    const now = psi[0];
    for (let step = 0; step < 4; step++) {
      const k1 = slope(psi);
      const k2 = slope(along(k1, 0.5));
      const k3 = slope(along(k2, 0.5));
      const k4 = slope(along(k3, 1));
      psi = along(
        k1.map((x, i) => x + 2 * k2[i] + 2 * k3[i] + k4[i]),
        1 / 6,
      );
    }
    return now;
  });
}

describe.each(RATES)('at %i Hz', (sampleRate) => {
  it.each<Terms>([
    [1, 0.5, 0.75, 0.25, 0],
    [0.5, -1, 1.25, 0, 0.75],
    [0, 0, 1, 1, 0],
  ])('follows the closed form for %f, %f, %f, %f, %f', (...terms) => {
    const [b1, b2, x1, x2, w12] = terms;
    const expected = (n: number) => closedForm((2 * Math.PI * 440 * n) / sampleRate, terms);
    const options = { sampleRate, duration: 0.25 };
    expect(largestError(samplesOf(ising2(440, ...terms), options), expected)).toBeLessThan(1e-6);
    // A step has 24 bits, and the fastest partial turns through 1,900 radians.
    const stepped = samplesOf(ising2(440, konst(b1), b2, x1, x2, w12), options);
    expect(largestError(stepped, expected)).toBeLessThan(3e-4);
  });

  it('keeps its norm under wild signals', () => {
    const s = ising2(noise(1e6), noise(9), noise(9), noise(9), noise(9), noise(9));
    const end = samplesOf(s, { sampleRate, duration: 0.3 }).subarray(-2000);
    expect(peakOf(end)).toBeLessThan(1 + 1e-6);
    // A random unit vector of eight real parts has a mean square of 1/8 in each.
    expect(end.reduce((sum, x) => sum + x * x, 0) / end.length).toBeCloseTo(1 / 8, 1);
  });
});

it('solves the equation with every term present, fixed or moving', () => {
  const radians = (2 * Math.PI * 300) / RATE;
  const fixed = samplesOf(ising2(300, 1, -0.4, 0.7, 0.3, 0.6), { duration: 0.02 });
  expect(
    largestError(
      fixed,
      integrated(960, radians, () => [1, -0.4, 0.7, 0.3, 0.6]),
    ),
  ).toBeLessThan(1e-6);
  const moving = samplesOf(ising2(300, 1, -0.4, line(0, 0.01, 2), 0.3, 0.6), { duration: 0.02 });
  const termsAt = (frame: number): Terms => [1, -0.4, Math.min(2, frame / 240), 0.3, 0.6];
  expect(largestError(moving, integrated(960, radians, termsAt))).toBeLessThan(2e-5);
});

it('stands still without a field', () => {
  for (const zero of [0, konst(0)]) {
    expect(
      largestError(samplesOf(ising2(440, zero, 0, 0, 0, 0), { duration: 0.01 }), () => 1),
    ).toBeLessThan(1e-6);
  }
});
