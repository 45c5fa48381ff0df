import { checkOne, is, show } from '../../graph/index.js';
import { A4_HZ } from '../arithmetic/units.js';

const NOTE_NAME = /^([a-g])([#♯]*|[b♭]*)(-?\d{1,2})$/i;
const SEMITONES_FROM_A: Record<string, number> = { c: -9, d: -7, e: -5, f: -4, g: -2, a: 0, b: 2 };

/** The frequency of a note, which is the argument `name` of `caller`. */
export function frequencyOf(caller: string, name: string, note: unknown): number {
  const match = NOTE_NAME.exec(checkOne(caller, name, note, is.string));
  if (!match) {
    throw new RangeError(
      `${caller}: ${name} must be a letter from A to G, then # or b if needed, then an octave, ` +
        `like "C4" or "F#3", not ${show(note)}`,
    );
  }
  const [, letter, accidentals, octave] = match;
  const shift = /[#♯]/.test(accidentals) ? accidentals.length : -accidentals.length;
  const semitones = SEMITONES_FROM_A[letter.toLowerCase()] + shift + 12 * (Number(octave) - 4);
  return A4_HZ * 2 ** (semitones / 12);
}

/**
 * The frequency of a note in Hz, in equal temperament with A4 at 440. Octaves change at C, and C4
 * is middle C. It reads names such as `C#4`, `db4`, `F♯3`, `B♭2` and `C-1`.
 *
 * @example
 * sinosc(0.5, noteToFreq('F#3'));
 */
export function noteToFreq(name: string): number {
  return frequencyOf('noteToFreq', 'name', name);
}
