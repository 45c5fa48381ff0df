import { check, defineNode, is, type Signal } from '../../graph/index.js';

const straight = defineNode(
  'line',
  { fixed: ['from', 'seconds', 'to'] },
  (k, { from, seconds, to }) => {
    const progress = k.framesSince(0).mul(seconds.mul(k.sampleRate).reciprocal());
    return from.blend(to, progress.min(1));
  },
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
