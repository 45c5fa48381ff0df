// A melody's callbacks become tables when it is built. So it runs compiled, and can cross threads.
import { checkEach, is, show } from '../../graph/index.js';
import type { Waveform } from './waveforms.js';

/** Enough for every audible harmonic of a note of 10 Hz. */
const CYCLE_POINTS = 2 ** 12;
/** Straight lines this short follow e^(−50t) to within −100 dB. */
const DECAY_POINTS_A_SECOND = 8000;
/** 4 MB. Notes of over two minutes get a coarser table. */
const MOST_DECAY_POINTS = 2 ** 20;

function tabulate(
  name: string,
  fn: (x: number) => number,
  points: number,
  step: number,
): Float32Array {
  return new Float32Array(points).map((_, point) => {
    const value: unknown = fn(point * step);
    if (Number.isFinite(value)) return value as number;
    const Failure = typeof value === 'number' ? RangeError : TypeError;
    throw new Failure(
      `generateMelody: ${name}(${point * step}) must be a finite number, not ${show(value)}`,
    );
  });
}

function waveformOfWeights(given: readonly unknown[]): Waveform {
  const weights = checkEach('generateMelody', 'waveform', given, is.number());
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (total === 0) {
    throw new RangeError('generateMelody: the weights in waveform must not add up to 0');
  }
  return (phase) =>
    weights.reduce((sum, weight, below) => sum + weight * Math.sin((below + 1) * phase), 0) / total;
}

/** One cycle of a waveform, or of the weights of its harmonics. */
export function cycleOf(waveform: Waveform | readonly number[]): Float32Array {
  // Two points for each harmonic, and two more, describe a sum of sines exactly.
  const [fn, points] =
    typeof waveform === 'function'
      ? [waveform, CYCLE_POINTS]
      : [waveformOfWeights(waveform), 2 * waveform.length + 2];
  return tabulate('waveform', fn, points, (2 * Math.PI) / points);
}

export interface DecayTable {
  readonly levels: Float32Array;
  readonly pointsASecond: number;
}

/** Covers a note of `seconds`, and the `overlap` in which it fades under the next. */
export function decayTableOf(
  decayFunc: (t: number) => number,
  seconds: number,
  overlap: number,
): DecayTable {
  const span = seconds + overlap;
  const pieces = Math.min(Math.ceil(span * DECAY_POINTS_A_SECOND), MOST_DECAY_POINTS);
  // A function that is fitted to the note, such as √(1 − t), may have no value past its end.
  const levelAt = (t: number): number => {
    const level = decayFunc(t);
    return t > seconds && !Number.isFinite(level) ? decayFunc(seconds) : level;
  };
  return {
    levels: tabulate('decayFunc', levelAt, pieces + 1, span / pieces),
    pointsASecond: pieces / span,
  };
}
