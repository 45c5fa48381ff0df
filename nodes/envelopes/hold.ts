import { check, is, named, type Signal } from '../../graph/index.js';
import { gain } from '../arithmetic/multiply.js';
import { konst } from '../generators/konst.js';

/**
 * The signal, and then the value that it reached, for ever. A Param holds by itself: this is for
 * the places where an ending would count, such as `add`, `mul` and a generator's amplitude.
 *
 * @example
 * sinosc(hold(line(0, 1, 0.5)), 440); // fades in, and plays on
 */
export function hold(s: Signal): Signal {
  check('hold', { s }, { s: is.signal });
  // A gain is a Param, which holds.
  return s.duration === Infinity ? s : named('hold', () => gain(konst(1), s));
}
