import { check, is, type Param, type Signal } from '../../graph/index.js';
import { playClip } from '../sources/play-clip.js';
import { SPEED_RANGE } from '../sources/play-recording.js';

/**
 * The signal played faster or slower, like a tape: s(factor·t). Pitch and length change together,
 * and what would pass Nyquist is filtered out. It lasts duration/factor.
 *
 * If `factor` is a signal, the result is s(∫factor). Its end is then not known in advance, so it is
 * endless, and silence follows the input's last sample.
 *
 * So that pieces meet without a click, the filter reads a prediction beyond the input's ends. It is
 * therefore not linear within about 90 frames of them.
 *
 * @param factor From 1/1024 to 64: 2 is an octave higher. A signal is held between 0 and 64.
 * @example
 * saw(110).gain(0.3).speed(line(1, 2, 0.05)).trim(0, 2); // a tape stop
 */
export function speed(s: Signal, factor: Param): Signal {
  check('speed', { s, factor }, { s: is.signal, factor: is.param(SPEED_RANGE) });
  return factor === 1 ? s : playClip('speed', { material: s, options: { rate: factor } });
}
