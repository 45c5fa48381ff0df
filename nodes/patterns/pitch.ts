// Notes, scales and chords, as MIDI numbers.
import { nearest, show } from '../../graph/index.js';
import { meet, varyNow } from './combine.js';
import { amountOf, checkStep, WHOLE } from './numbers.js';
import { mistake } from './place.js';
import { distinct, mapSteps, rhythm, shapedBy, type Rhythm, type Step } from './rhythm.js';
import { chordTypes, scaleKey, scaleTypes } from './theory.js';
import { modulo } from './time.js';

const NOTE = /^([a-g])([#♯s]*|[b♭f]*)(-?\d)?$/i;
const CHORD = /^([a-gA-G][#♯b♭]?)(.*)$/;
const SEMITONES_FROM_C: Record<string, number> = { c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11 };
const DEFAULT_OCTAVE = 3;

function midiOfName(name: string): number | undefined {
  const match = NOTE.exec(name);
  if (!match) return undefined;
  const [, letter, accidentals, octave = DEFAULT_OCTAVE] = match;
  const shift = /[#♯s]/i.test(accidentals) ? accidentals.length : -accidentals.length;
  return 12 * (Number(octave) + 1) + SEMITONES_FROM_C[letter.toLowerCase()] + shift;
}

function nearestNote(word: string): string {
  const octave = /\d/.exec(word)?.[0] ?? '';
  // H is what German calls B.
  const names = [...'bcdefga'].flatMap((letter) => ['', '#', 'b'].map((sign) => letter + sign));
  return nearest(word.replace(/\d/g, '').replace(/^h/i, 'b'), names) + octave;
}

/** The MIDI number of a step that is a number or the name of a note. */
export function midiOf({ value, places, sound }: Step): number {
  const midi = typeof value === 'number' ? value : midiOfName(value);
  if (midi !== undefined) return midi;
  if (sound?.isPitched === false) {
    const advice = 'To retune the sound of a pattern, put pitchShift after it';
    throw mistake(places[0], `${show(value)} is a drum, and no note. ${advice}`);
  }
  throw mistake(
    places[0],
    `unknown note ${show(value)}. Did you mean "${nearestNote(String(value))}"? ` +
      'A note is a number, or a name like c3, Eb4 or f#',
  );
}

/** Any other step is a plain number, which `scale` takes for a degree. */
const hasPitch = (step: Step): boolean => step.isPitch || typeof step.value === 'string';

export function transpose(source: Rhythm, semitones: Rhythm): Rhythm {
  return varyNow(semitones, (shift) =>
    mapSteps(source, (step) => ({
      ...step,
      isPitch: hasPitch(step),
      value: midiOf(step) + amountOf(shift),
    })),
  );
}

/** The root and the intervals of `C4:minor`, if that is what `name` is like. The root may be left out. */
function findScale(name: string): { root: number; intervals: readonly number[] } | undefined {
  const [first, ...rest] = name.trim().split(/[:\s]+/);
  const root = midiOfName(first);
  const intervals = scaleTypes().get(scaleKey(root === undefined ? name : rest.join('')));
  return intervals && { root: root ?? midiOfName('c')!, intervals: intervals.semitones };
}

/** Text that names just one scale, though it has spaces, as one word. Any other stays as it is. */
export function withColons(text: string): string {
  return findScale(text)
    ? text
        .trim()
        .replace(/[:\s]+/g, ':')
        .replaceAll("'", '')
    : text;
}

function unknownScale({ value, places }: Step): RangeError {
  const [first, ...rest] = String(value).split(':');
  const hasRoot = midiOfName(first) !== undefined;
  if (!hasRoot && scaleTypes().has(scaleKey(rest.join('')))) {
    return mistake(places[0], `unknown note ${show(first)}. Did you mean "${nearestNote(first)}"?`);
  }
  if (hasRoot && rest.length === 0) {
    return mistake(places[0], `${show(first)} is only a root. Did you mean "${first}:major"?`);
  }
  const type = rest.length > 0 ? rest.join(':') : first;
  const { name } = scaleTypes().get(nearest(scaleKey(type), [...scaleTypes().keys()])!)!;
  const meant = `${hasRoot ? first : 'C'}:${name.replaceAll(' ', ':')}`;
  return mistake(places[1] ?? places[0], `unknown scale ${show(type)}. Did you mean "${meant}"?`);
}

/** Numbers become degrees of a scale. A note that has a name or a scale already keeps its pitch. */
export function scale(source: Rhythm, names: Rhythm): Rhythm {
  return varyNow(names, (name) => {
    const found = findScale(String(name.value));
    if (!found) throw unknownScale(name);
    const { root, intervals } = found;
    const midiOfDegree = (degree: number): number =>
      root +
      12 * Math.floor(degree / intervals.length) +
      intervals[modulo(degree, intervals.length)];
    return mapSteps(source, (step) => ({
      ...step,
      isPitch: true,
      value: hasPitch(step)
        ? midiOf(step)
        : midiOfDegree(checkStep('a degree of a scale', step, WHOLE)),
    }));
  });
}

function notesOfChord(step: Step): Step[] {
  const symbol = String(step.value);
  const [, root, rest] = CHORD.exec(symbol) ?? [];
  const type = (rest ?? symbol.slice(1)).replaceAll(':', '').replace('♯', '#').replace('♭', 'b');
  const intervals = root === undefined ? undefined : chordTypes().get(type);
  if (intervals) {
    return intervals.map((up) => ({ ...step, value: midiOfName(root)! + up, isPitch: true }));
  }
  const meant =
    (root ?? nearestNote(symbol[0])[0].toUpperCase()) +
    (chordTypes().has(type) ? type : nearest(type, [...chordTypes().keys()]));
  throw mistake(step.places[0], `unknown chord ${show(symbol)}. Did you mean "${meant}"?`);
}

/** Each chord symbol becomes its notes, lowest first. */
export function spellChords(symbols: Rhythm): Rhythm {
  const chords = symbols.steps.map(notesOfChord);
  return rhythm({
    steps: distinct(chords.flat()),
    density: symbols.density * chords.reduce((most, { length }) => Math.max(most, length), 0),
    eventsIn: (span, query) =>
      symbols
        .eventsIn(span, query)
        .flatMap(({ whole, part, step }) =>
          notesOfChord(step).map((note) => ({ whole, part, step: note })),
        ),
  });
}

/** Words that are no notes, such as drums, keep the order in which they were written. */
function heightOf({ value }: Step): number {
  return typeof value === 'number' ? value : (midiOfName(value) ?? 0);
}

/** At the times of `indices`, one of the notes that then sound together, counted from the lowest. */
export function arp(source: Rhythm, indices: Rhythm): Rhythm {
  const pick = (index: Step, notes: readonly Step[]): Step[] => {
    if (notes.length === 0) return [];
    const rising = notes.toSorted((a, b) => heightOf(a) - heightOf(b));
    return [shapedBy(rising[modulo(amountOf(index), notes.length)], index)];
  };
  const picked = meet(indices, source, pick, source.steps);
  return { ...picked, density: indices.density + source.density };
}
