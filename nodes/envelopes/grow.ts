import { check, defineNode, is, type Signal } from '../../graph/index.js';
import { progressThrough } from './curves.js';

const exponential = defineNode(
  'grow',
  { fixed: ['from', 'seconds', 'to'] },
  (k, { from, seconds, to }) =>
    progressThrough(k, seconds).mul(to.div(from).log2()).exp2().mul(from),
);

/**
 * An exponential curve: from·(to/from)^(t/seconds). It moves evenly in pitch or in decibels. Both
 * levels must have one sign, and neither may be 0. As a Param it then holds exactly `to`.
 *
 * @example
 * sinosc(0.3, grow(110, 2, 880)); // three octaves in two seconds
 */
export function grow(from: number, seconds: number, to: number): Signal {
  check('grow', { from, seconds, to }, { from: is.number(), seconds: is.seconds, to: is.number() });
  if (Math.sign(from) * Math.sign(to) !== 1) {
    throw new RangeError(
      `grow: from and to must be non-zero levels of one sign, not ${from} and ${to}. ` +
        'Use line to reach or cross 0',
    );
  }
  return exponential(from, seconds, to, { duration: seconds, finalValue: to });
}
