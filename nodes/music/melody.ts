import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  named,
  score,
  type ScoreEvent,
  type Signal,
} from '../../graph/index.js';
import { sinosc } from '../generators/sinosc.js';
import { wavetable } from '../generators/wavetable.js';
import { fadesOf, slotsOf, type MelodyNote, type Slot } from './melody-notes.js';
import { cycleOf, decayTableOf, type DecayTable } from './melody-tables.js';
import { waveforms, type Waveform } from './waveforms.js';

export interface MelodyOptions {
  /**
   * A function of phase in [0, 2π), or the weights of the harmonics, which are divided by their
   * sum. Default: a sine.
   */
  waveform?: Waveform | readonly number[];
  /** The seconds over which notes crossfade, fade in and fade out. Default 0.05. */
  portamentoTime?: number;
  /** The rate in Hz that the melody prefers, for a sink that is given none. */
  sampleRate?: number;
  /** Scales each note, by the seconds since it began. */
  decayFunc?: (t: number) => number;
  /** The beats of silence that follow, unless the last item is a pause. Default 0.2. */
  endPauseMult?: number;
}

const OPTIONS = {
  waveform: is
    .kind<Waveform | readonly number[]>(
      'a function of phase, or an array of harmonic weights',
      (waveform) => typeof waveform === 'function' || Array.isArray(waveform),
    )
    .or(waveforms.sine),
  portamentoTime: is.seconds.or(0.05),
  sampleRate: is.sampleRate.optional,
  decayFunc: is.fn<(t: number) => number>().optional,
  endPauseMult: is.number({ min: 0, unit: 'beats' }).or(0.2),
};

const faded = defineNode(
  'generateMelody',
  { params: ['level'], fixed: ['fadeIn', 'fadeOut', 'length'] },
  (k, { level, fadeIn, fadeOut, length }) => {
    const [rising, falling] = [fadeIn, fadeOut].map((seconds) => seconds.mul(k.sampleRate));
    const rise = k.framesSince(0).mul(rising.max(1).reciprocal());
    const fall = k.framesSince(k.frameAt(length)).mul(falling.max(1).reciprocal().neg());
    return rising.lt(1).select(1, rise.min(fall).clamp(0, 1)).mul(level);
  },
);

const tabulated = defineNode(
  'generateMelody',
  { fixed: ['loudness', 'pointsASecond'], tables: ['levels'] },
  (k, { loudness, pointsASecond, levels }) => {
    const place = k.framesSince(0).mul(pointsASecond.div(k.sampleRate));
    const point = place.toInt();
    const level = levels.at(point).blend(levels.at(point.add(1)), place.sub(place.floor()));
    return level.mul(loudness);
  },
);

function oscillatorOf(
  waveform: Waveform | readonly number[],
): (amp: Signal, freq: number) => Signal {
  if (waveform === waveforms.sine) return sinosc;
  const cycle = cycleOf(waveform);
  return (amp, freq) => wavetable(cycle, amp, freq);
}

/** One table serves every note, so it is made for the longest. Pauses alone need none. */
function decayTableFor(
  slots: readonly Slot[],
  decayFunc: (t: number) => number,
  portamentoTime: number,
): DecayTable | undefined {
  const notes = slots.filter(({ freq }) => freq);
  const longest = notes.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  if (longest === 0) return undefined;
  return decayTableOf(decayFunc, longest, Math.min(portamentoTime, longest / 2));
}

/**
 * A melody from note names. A note is `'C4'` or `[name, beats = 1, loudness = 1]`, and `'--'`,
 * `'-'` and `' '` are pauses.
 *
 * Each note starts on the beat grid, at phase 0. From there it crossfades with the note before,
 * over `portamentoTime` or half the shorter of the two. Beside a pause or an end, it fades within
 * its own time. `waveform` and `decayFunc` are read into tables here, and the waveform is
 * band-limited.
 *
 * @param bpm Beats a minute.
 * @example
 * generateMelody(['C4', ['E4', 0.5], ['G4', 0.5, 0.7], '--', ['C5', 2]], 120, {
 *   waveform: [1, 0.6, 0.3],
 *   decayFunc: (t) => Math.exp(-3 * t),
 * });
 */
export function generateMelody(
  notes: readonly MelodyNote[],
  bpm: number,
  options?: MelodyOptions,
): Signal {
  const name = 'generateMelody';
  checkOne(name, 'notes', notes, is.array);
  const beatSeconds = 60 / checkOne(name, 'bpm', bpm, is.number({ above: 0 }));
  const { waveform, portamentoTime, sampleRate, decayFunc, endPauseMult } = checkOptions(
    name,
    options,
    OPTIONS,
  );

  const slots = slotsOf(notes, beatSeconds);
  const oscillator = oscillatorOf(waveform);
  const decay = decayFunc && decayTableFor(slots, decayFunc, portamentoTime);

  const last = slots.at(-1);
  const endPause = last?.freq ? endPauseMult * beatSeconds : 0;
  const duration = last ? last.time + last.seconds + endPause : 0;
  return named(name, () => {
    const events = slots.flatMap(({ time, freq, loudness }, index): ScoreEvent[] => {
      if (freq === undefined) return [];
      const { fadeIn, fadeOut, length } = fadesOf(slots, index, portamentoTime);
      const level = decay ? tabulated(loudness, decay.pointsASecond, decay.levels) : loudness;
      const amp = faded(level, fadeIn, fadeOut, length, { duration: length });
      return [{ time, signal: oscillator(amp, freq), abuts: true }];
    });
    return score(name, events, { duration, preferredRate: sampleRate });
  });
}
