// Reads a melody's notes, and lays them out on the beat grid with their fades.
import { checkOne, is } from '../../graph/index.js';
import { Clock } from './clock.js';
import { frequencyOf } from './notes.js';

/** A note's name, or its name, beats and loudness. `'--'`, `'-'` and `' '` are pauses. */
export type MelodyNote =
  | string
  | readonly [name: string, beats?: number, loudness?: number]
  // What TypeScript infers for a note in a list that was given no type.
  | readonly (string | number)[];

/** An item on the grid. A pause has no `freq`. Times are in seconds. */
export interface Slot {
  readonly time: number;
  readonly seconds: number;
  readonly freq: number | undefined;
  readonly loudness: number;
}

export interface Fades {
  readonly fadeIn: number;
  readonly fadeOut: number;
  /** How long the note sounds, which is into the next note if they crossfade. */
  readonly length: number;
}

const PAUSES: unknown[] = ['--', '-', ' '];
const NOTE = is.kind<string | unknown[]>(
  'a name like "C4", or [name, beats, loudness]',
  (note) => typeof note === 'string' || (Array.isArray(note) && note.length <= 3),
);
const BEATS = is.number({ above: 0 }).or(1);
const LOUDNESS = is.number({ min: 0 }).or(1);

export function slotsOf(notes: readonly unknown[], beatSeconds: number): Slot[] {
  const grid = new Clock();
  return Array.from(notes, (given, index) => {
    const place = `notes[${index}]`;
    const note = checkOne('generateMelody', place, given, NOTE);
    const [name, givenBeats, givenLoudness] = typeof note === 'string' ? [note] : note;
    const freq = PAUSES.includes(name) ? undefined : frequencyOf('generateMelody', place, name);
    const beats = checkOne('generateMelody', `the beats of ${place}`, givenBeats, BEATS);
    const loudness = checkOne(
      'generateMelody',
      `the loudness of ${place}`,
      givenLoudness,
      LOUDNESS,
    );
    const time = grid.now * beatSeconds;
    grid.advance(beats);
    return { time, seconds: beats * beatSeconds, freq, loudness };
  });
}

/**
 * A crossfade begins on the later note's beat. Beside a pause or an end, a note fades within its
 * own time.
 */
export function fadesOf(slots: readonly Slot[], index: number, portamentoTime: number): Fades {
  const { seconds } = slots[index];
  const [before, after] = [slots[index - 1], slots[index + 1]].map((slot) =>
    slot?.freq === undefined ? undefined : slot,
  );
  const [fadeIn, fadeOut] = [before, after].map((neighbour) =>
    Math.min(portamentoTime, seconds / 2, (neighbour?.seconds ?? Infinity) / 2),
  );
  return { fadeIn, fadeOut, length: after ? seconds + fadeOut : seconds };
}
