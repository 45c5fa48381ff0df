import { check, defineNode, is, type Param, type Signal } from '../../graph/index.js';

const RULES = { duration: is.duration, freq: is.param() };

const sine = defineNode('sinusoid', { params: ['freq'] }, (k, { freq }) => k.phase(freq).sine());

// The phase's top bit says which half it is in. An edge that falls on a frame may be one unit late.
const square = defineNode('squareWave', { params: ['freq'] }, (k, { freq }) =>
  k.phase(freq).turns.add(1).shiftRight(31).toFloat().mul(-2).add(1),
);

/**
 * A full-scale sine wave, for `duration` seconds: sin(2π∫freq).
 *
 * @param freq In Hz.
 * @example
 * sinusoid(1, 440).gain(0.3);
 */
export function sinusoid(duration: number, freq: Param): Signal {
  check('sinusoid', { duration, freq }, RULES);
  return sine(freq, { duration });
}

/**
 * Exactly 1 for half a cycle and then exactly −1, for `duration` seconds. It makes a good gate. As
 * a sound it aliases: use `sq`.
 *
 * @param freq In Hz.
 * @example
 * sinosc(0.3, squareWave(2, 4).mul(50).add(450)); // a trill
 */
export function squareWave(duration: number, freq: Param): Signal {
  check('squareWave', { duration, freq }, RULES);
  return square(freq, { duration });
}
