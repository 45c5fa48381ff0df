import { check, defineNode, is, named, type Signal } from '../../graph/index.js';
import { gain } from '../arithmetic/multiply.js';
import { checkEnds } from '../common/rules.js';
import { line } from '../envelopes/line.js';

const closing = defineNode(
  'fadeOut',
  { audio: ['s'], fixed: ['seconds', 'end'] },
  (k, { s, seconds, end }) => {
    const slope = k.of(-1).div(seconds.mul(k.sampleRate));
    return s.mul(k.framesSince(k.frameAt(end)).mul(slope).clamp(0, 1));
  },
);

/**
 * Fades the first seconds in from silence, by the gain min(1, t/seconds).
 *
 * @example
 * saw(110).gain(0.3).fadeIn(2);
 */
export function fadeIn(s: Signal, seconds: number): Signal {
  check('fadeIn', { s, seconds }, { s: is.signal, seconds: is.seconds });
  return seconds === 0 ? s : named('fadeIn', () => gain(s, line(0, seconds, 1)));
}

/**
 * Fades the last seconds out to silence, by the gain min(1, (duration − t)/seconds). The signal
 * must have an end.
 *
 * @example
 * saw(110).gain(0.3).trim(0, 3).fadeOut(1);
 */
export function fadeOut(s: Signal, seconds: number): Signal {
  check('fadeOut', { s, seconds }, { s: is.signal, seconds: is.seconds });
  checkEnds('fadeOut', s);
  return seconds === 0 ? s : closing(s, seconds, s.duration, { finalValue: 0 });
}
