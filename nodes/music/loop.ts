import { check, HIGHEST_SAMPLE_RATE, is, type Signal } from '../../graph/index.js';
import { trim } from '../editing/trim.js';
import { Track } from './track.js';

const PASSES = is.integer({ min: 0, endless: true });

/**
 * Repeats a track at its total advance, or any other signal at its duration. Pass k starts on frame
 * round(k·length·rate), so loops never drift apart, and each pass rings on over the next. An effect
 * on a track gives a plain signal, so loop first and apply effects afterwards.
 *
 * @param times How many passes to play. Default `Infinity`.
 * @example
 * const { kick } = drumkit('Techno');
 * loop(track([kick, rest(0.5)]), 8).lpf(400);
 */
export function loop(s: Signal, times = Infinity): Track {
  check('loop', { s, times }, { s: is.signal, times: PASSES });
  if (s.duration === Infinity) {
    throw new RangeError('loop: s is endless, so it cannot repeat. Trim it first');
  }
  const period = s instanceof Track ? s.advance : s.duration;
  if (period < 1 / HIGHEST_SAMPLE_RATE) {
    throw new RangeError(
      `loop: s must advance time by at least a frame, not by ${period} seconds. ` +
        'In a track, put a rest after the hits',
    );
  }
  if (times === 0) return new Track('loop', [{ time: 0, signal: trim(s, 0, 0) }], 0);
  const pass = { time: 0, signal: s, abuts: period === s.duration };
  return new Track('loop', [pass], period * times, { period, passes: times });
}
