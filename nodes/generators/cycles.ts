// A phase in radians, and plain functions that `map` turns it into a wave with.
import { check, defineNode, is, type Param, type Signal } from '../../graph/index.js';

const radians = defineNode('cycles', { params: ['freq'] }, (k, { freq }) => {
  const ramp = k.phase(freq).ramp();
  return ramp.mul(2 * Math.PI);
});

/**
 * A ramp from 0 to just below 2π: the phase of an oscillator, in radians.
 *
 * @param freq In Hz.
 * @example
 * map(Math.sin, cycles(440)).gain(0.3);
 */
export function cycles(freq: Param): Signal {
  check('cycles', { freq }, { freq: is.param() });
  return radians(freq);
}

/** A sawtooth at 1 Hz has fewer harmonics than this below the highest Nyquist frequency. */
const MOST_HARMONICS = 400_000;

/**
 * The first `n` harmonics of a falling sawtooth, as a plain function of a phase in radians:
 * x ↦ (2/π)·Σ sin(kx)/k, for k from 1 to n.
 *
 * @example
 * map(sawTooth(7), cycles(220)).gain(0.3);
 */
export function sawTooth(n: number): (x: number) => number {
  check('sawTooth', { n }, { n: is.integer({ min: 0, max: MOST_HARMONICS }) });
  return (x) => {
    let sum = 0;
    for (let k = 1; k <= n; k++) sum += Math.sin(k * x) / k;
    return (2 / Math.PI) * sum;
  };
}

/**
 * The plain function x ↦ ratio·x. `gain` does the same to a signal, faster.
 *
 * @example
 * map(scale(0.3), map(Math.sin, cycles(440)));
 */
export function scale(ratio: number): (x: number) => number {
  check('scale', { ratio }, { ratio: is.number() });
  return (x) => ratio * x;
}
