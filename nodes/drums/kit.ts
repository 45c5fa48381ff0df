// Kits as patterns use them: any number of drums, each a signal or a list of signals.
import { checkOne, is, isObject, nearest, show, Signal } from '../../graph/index.js';
import { builtInDrums, builtInNameOf, checkKitName } from './drumkit.js';
import { SHORT_NAMES } from './kits.js';

type Drums = Readonly<Record<string, Signal | readonly Signal[]>>;

/** The name of a built-in kit, or an object of signals or lists of them. */
export type Kit = string | Drums;

const KIT = is.kind<Kit>(
  "a name like 'Techno', or an object of signals or lists of them",
  (value) => typeof value === 'string' || isObject(value),
);

/** More names than this are no help in a message. */
const MOST_NAMES_SHOWN = 24;

/** All the drums of the argument `kit` of `caller`. */
export function drumsOf(caller: string, given: unknown): Drums {
  const kit = checkOne(caller, 'kit', given, KIT);
  const name = typeof kit === 'string' ? checkKitName(caller, kit) : builtInNameOf(kit);
  return name ? builtInDrums(name) : (kit as Drums);
}

/** A name as a word of the notation can spell it, in which `_` stands for a space or a sign. */
const spelling = (name: string): string =>
  name.normalize().replace(/[^\p{L}\p{M}\p{N}#+-]+/gu, '_');

function keyOf(drums: Drums, name: string): string | undefined {
  if (Object.hasOwn(drums, name)) return name;
  const keys = Object.keys(drums);
  const find = (wanted?: string): string | undefined =>
    keys.find((key) => spelling(key).toLowerCase() === wanted);
  return (
    find(spelling(name).toLowerCase()) ??
    find(SHORT_NAMES.get(name.toLowerCase())) ??
    // The notation has read a word like `01` as a number.
    keys.find((key) => Number(key) === Number(name))
  );
}

function unknownDrum(drums: Drums, name: string): string {
  const keys = Object.keys(drums);
  if (keys.length === 0) return `unknown drum ${show(name)}. The kit is empty`;
  const short = [...SHORT_NAMES.keys()].filter((each) => keyOf(drums, each));
  const names = [...new Set([...short, ...keys.map(spelling)])];
  const shown = names.slice(0, MOST_NAMES_SHOWN).join(', ');
  const more =
    names.length > MOST_NAMES_SHOWN ? ` and ${names.length - MOST_NAMES_SHOWN} more` : '';
  // Two letters the wrong way round are as far from their name as from any other.
  const meant = names.find((each) => [...each].reverse().join('') === name) ?? nearest(name, names);
  return `unknown drum ${show(name)}. Did you mean "${meant}"? The kit has ${shown}${more}`;
}

/** The signal for a word like `bd` or `bd:2`, or else what is wrong. It touches no other drum. */
export function drumOf(drums: Drums, word: string): Signal | string {
  const [name, ...rest] = word.split(':');
  const key = keyOf(drums, name);
  if (key === undefined) return unknownDrum(drums, name);
  const index = Number(rest.join(':'));
  if (!Number.isInteger(index)) return `a whole number must follow the colon in ${show(word)}`;

  const entry = drums[key];
  const list: readonly unknown[] = Array.isArray(entry) ? entry : [entry];
  if (list.length === 0) return `the kit's list for ${show(key)} is empty`;
  const drum = list.at(index % list.length);
  if (!(drum instanceof Signal)) {
    const advice = typeof drum === 'string' ? '. Load a file with hit(path)' : '';
    return `the kit's ${show(key)} must be a signal, not ${show(drum)}${advice}`;
  }
  if (drum.channels > 2) {
    return `a drum is mono or stereo, and ${show(word)} has ${drum.channels} channels`;
  }
  drum.checkPlayable();
  return drum;
}
