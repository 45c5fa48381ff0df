import { check, is, reshape, type Signal } from '../../graph/index.js';
import { konst } from './konst.js';

/**
 * The value `x` on every channel, for `duration` seconds.
 *
 * @example
 * constant(2, 1, 0.5);
 */
export function constant(duration: number, channels: number, x: number): Signal {
  check(
    'constant',
    { duration, channels, x },
    { duration: is.duration, channels: is.channels, x: is.number() },
  );
  return reshape('constant', konst(x), { duration, channels });
}

/**
 * Silence, for `duration` seconds.
 *
 * @example
 * const beep = sinosc(0.3, 880).trim(0, 0.1);
 * append(beep, silence(0.4), beep);
 */
export function silence(duration: number, channels = 1): Signal {
  check('silence', { duration, channels }, { duration: is.duration, channels: is.channels });
  return reshape('silence', konst(0), { duration, channels });
}
