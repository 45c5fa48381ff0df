import { checkOne, checkOptions, is, isObject, named, score, type Signal } from '../graph/index.js';
import {
  checkInstrument,
  isDrum,
  NOTE_NUMBER,
  VELOCITY,
  voiceOf,
  type Instrument,
  type PlayedNote,
} from '../nodes/instruments/voice.js';
import { fitChannels } from './live/fit-channels.js';
import { notesOfKeys, type KeyEvent } from './reactive/keyboard.js';
import { isObservable, type ObservableLike } from './reactive/subscribable.js';
import { trigger } from './reactive/trigger.js';

/** A note in a list, as `readMidi` gives it. Any other fields reach the instrument. */
export interface TimedNote {
  /** When the key goes down, in seconds. */
  readonly time: number;
  /** The seconds for which it stays down. */
  readonly duration: number;
  /** The note number: 60 is middle C. */
  readonly midi: number;
  /** In Hz, for another tuning. It defaults to that of `midi`. */
  readonly freq?: number;
  /** From 0 to 4, where 1 is full. Default 1. */
  readonly velocity?: number;
  /** A built-in instrument plays channel 9 as drums. */
  readonly channel?: number;
}

export interface PerformOptions {
  /** Voices must be mono or have this many. With 1, a wider voice counts as its mean. Default 2. */
  channels?: number;
  /** For an observable: past this many, the oldest voice fades out in 10 ms. Default 64. */
  maxVoices?: number;
}

const SOURCE = is.kind(
  'a list of notes such as readMidi gives, or an observable of keys',
  (value) => Array.isArray(value) || isObservable.hasType(value),
);
const OPTIONS = { channels: is.channels.or(2), maxVoices: is.integer({ min: 1 }).or(64) };
const NOTE = is.kind<TimedNote>('an object like { time, duration, midi, velocity }', isObject);
const FIELDS = Object.entries({
  time: is.seconds,
  duration: is.duration,
  midi: NOTE_NUMBER,
  freq: is.number({ above: 0, unit: 'Hz' }).optional,
  velocity: VELOCITY.optional,
});

function checkNote(given: unknown, index: number): TimedNote {
  const note = checkOne('perform', `source[${index}]`, given, NOTE);
  for (const [field, rule] of FIELDS) {
    checkOne<unknown>('perform', `source[${index}].${field}`, note[field as keyof TimedNote], rule);
  }
  return note;
}

function voiceFor(instrument: Instrument, note: PlayedNote, channels: number): Signal {
  return fitChannels('perform', voiceOf('perform', instrument, note), channels);
}

function performList(list: readonly unknown[], instrument: Instrument, channels: number): Signal {
  // A built-in instrument gives equal notes one voice, which is then planned once.
  const voices = new Map<string, Signal>();
  const shared = (note: TimedNote): Signal => {
    const { midi, freq, velocity, duration } = note;
    const key = `${midi} ${velocity} ${isDrum(instrument, note) || [freq, duration]}`;
    if (!voices.has(key)) voices.set(key, voiceFor(instrument, note, channels));
    return voices.get(key)!;
  };
  const events = Array.from(list, checkNote).map((note) => ({
    time: note.time,
    signal: typeof instrument === 'string' ? shared(note) : voiceFor(instrument, note, channels),
  }));
  return score('perform', events, { channels });
}

interface KeySettings extends Required<PerformOptions> {
  readonly instrument: Instrument;
}

/** The same call gives the same signal, so keys stay down through an edit of what follows it. */
const recent = new WeakMap<object, (KeySettings & { signal: Signal })[]>();
const RECENT_PER_SOURCE = 8;

function performKeys(keys$: ObservableLike<KeyEvent>, settings: KeySettings): Signal {
  const { instrument, channels, maxVoices } = settings;
  const known = recent.get(keys$) ?? [];
  const same = known.find(
    (old) =>
      old.instrument === instrument && old.channels === channels && old.maxVoices === maxVoices,
  );
  if (same) return same.signal;
  const play = (note: PlayedNote): Signal => voiceFor(instrument, note, channels);
  const signal = named('perform', () => trigger(notesOfKeys(keys$), play, { channels, maxVoices }));
  recent.set(keys$, [{ ...settings, signal }, ...known].slice(0, RECENT_PER_SOURCE));
  return signal;
}

/**
 * Plays notes on an instrument: a list of them, or keys as they are pressed. A built-in instrument
 * plays channel 9 as General MIDI's drums. A mono voice has its full level on every channel, and
 * voices add up, so a full arrangement needs `normalize` or a lower gain.
 *
 * A list lasts until its last voice has ended, and has no limit on voices. An observable is endless,
 * and is subscribed only while a sink runs.
 *
 * @param source A list such as `readMidi` gives, or an observable of `{ type, midi, velocity }`.
 * @param instrument A function from a note to a signal, or `'keys'` (the default), `'bass'`, `'pad'`,
 * `'lead'`, `'pluck'` or `'bell'`.
 * @example
 * const tune = [60, 64, 67, 72].map((midi, i) => ({ time: i / 4, duration: 0.2, midi }));
 * perform(tune, 'bell');
 * perform(tune, ({ freq, gate }) => tri(freq).mul(noteEnvelope(gate)).gain(0.25));
 */
export function perform(
  source: readonly TimedNote[] | ObservableLike<KeyEvent>,
  instrument: Instrument = 'keys',
  options?: PerformOptions,
): Signal {
  checkOne('perform', 'source', source, SOURCE);
  checkInstrument('perform', instrument);
  const { channels, maxVoices } = checkOptions('perform', options, OPTIONS);
  return Array.isArray(source)
    ? performList(source, instrument, channels)
    : performKeys(source as ObservableLike<KeyEvent>, { instrument, channels, maxVoices });
}
