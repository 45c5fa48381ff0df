import { check, defineNode, is, type Signal } from '../../graph/index.js';
import { progressThrough } from './curves.js';

const straight = defineNode(
  'line',
  { fixed: ['from', 'seconds', 'to'] },
  (k, { from, seconds, to }) => from.blend(to, progressThrough(k, seconds)),
);

/**
 * A straight line: from + (to − from)·t/seconds. As a Param it then holds exactly `to`.
 *
 * @example
 * sinosc(line(0.5, 2, 0), 440); // fades away in two seconds
 */
export function line(from: number, seconds: number, to: number): Signal {
  check('line', { from, seconds, to }, { from: is.number(), seconds: is.seconds, to: is.number() });
  return straight(from, seconds, to, { duration: seconds, finalValue: to });
}
