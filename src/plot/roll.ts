// A pattern's first bars, sorted into the rows of a piano roll.
import { formatCount } from '../../graph/index.js';
import type { Onset } from '../../nodes/patterns/bars.js';
import type { Pattern } from '../../nodes/patterns/pattern.js';
import { midiOf } from '../../nodes/patterns/pitch.js';
import type { Step } from '../../nodes/patterns/rhythm.js';
import type { Sound } from '../../nodes/patterns/sounds.js';
import { modulo } from '../../nodes/patterns/time.js';
import { formatNumber } from './axes.js';

interface Mark {
  /** In bars. */
  readonly start: number;
  readonly end: number;
  readonly velocity: number;
}

export interface Row {
  readonly label: string;
  /** Set where it is a pitch. */
  readonly midi?: number;
  /** A drum is struck, and has no length to show. */
  readonly isDrum?: boolean;
  readonly marks: Mark[];
}

export interface Roll {
  readonly bars: number;
  /** From the top: pitches and numbers from high to low, and then words as they were written. */
  readonly rows: readonly Row[];
}

const MOST_BARS = 1000;
const NOTE_NAMES = ['C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B'];

export function pitchRow(midi: number): Row {
  const name = `${NOTE_NAMES[modulo(midi, 12)]}${Math.floor(midi / 12) - 1}`;
  return { label: Number.isInteger(midi) ? name : formatNumber(midi), midi, marks: [] };
}

function rowOf(step: Step): Row & { height: number } {
  const { value } = step;
  const sound = step.sound as Sound | undefined;
  if (sound?.isPitched) return { ...pitchRow(midiOf(step)), height: midiOf(step) };
  if (!sound && typeof value === 'number') {
    return { label: formatNumber(value), height: value, marks: [] };
  }
  return {
    label: String(value),
    isDrum: sound !== undefined,
    height: -Number.MAX_VALUE,
    marks: [],
  };
}

function markOf({ start, length, step: { fields } }: Onset): Mark {
  const end = start + length * Number(fields?.legato ?? 1);
  return { start, end, velocity: Number(fields?.velocity ?? 1) };
}

export function rollOf(pattern: Pattern, bars: number, seed: number): Roll {
  if (bars > MOST_BARS) {
    throw new RangeError(`plot: a piano roll shows at most ${formatCount(MOST_BARS)} bars`);
  }
  const rows = new Map(pattern.bars.steps.map(rowOf).map((row) => [row.label, row]));
  for (const onset of pattern.bars.between(0, bars, seed)) {
    rows.get(rowOf(onset.step).label)!.marks.push(markOf(onset));
  }
  const used = [...rows.values()].filter(({ marks }) => marks.length > 0);
  return { bars, rows: used.sort((a, b) => b.height - a.height) };
}
