import { check, is, memoize, show, sum, type ScoreEvent, type Signal } from '../../graph/index.js';
import { Track } from './track.js';

/**
 * A track from a pattern with one character for each step: `x` plays the sound, `.` waits, and the
 * digits 1 to 9 play it at that many ninths of its level. Spaces are ignored. Each sound rings on
 * over the steps that follow.
 *
 * @example
 * const { kick, hihat } = drumkit('Techno');
 * mix(steps('x..x ..x.', 0.125, kick), steps('7353 7353', 0.125, hihat));
 */
export function steps(pattern: string, stepSeconds: number, sound: Signal): Track {
  check(
    'steps',
    { pattern, stepSeconds, sound },
    { pattern: is.string, stepSeconds: is.number({ above: 0, unit: 'seconds' }), sound: is.signal },
  );
  if (sound.duration === Infinity) {
    throw new RangeError('steps: sound is endless. Trim it, or multiply it by an envelope');
  }

  // Steps of one velocity share a signal, so that it is planned once.
  const atVelocity = memoize((ninths: number) => sum('steps', [sound], [ninths / 9]));
  const marks = [...pattern.replace(/\s/g, '')];
  const events = marks.flatMap((mark, step): ScoreEvent[] => {
    if (mark === '.') return [];
    if (!/[x1-9]/.test(mark)) {
      throw new RangeError(
        `steps: step ${step + 1} of the pattern must be "x", "." or a digit from 1 to 9, ` +
          `not ${show(mark)}`,
      );
    }
    return [{ time: step * stepSeconds, signal: mark === 'x' ? sound : atVelocity(Number(mark)) }];
  });
  return new Track('steps', events, marks.length * stepSeconds);
}
