// From an instrument and a note to the sound of that note. Patterns, lists and keyboards share it.
import { checkOne, is, show, suggest, type Signal } from '../../graph/index.js';
import { gain, mul } from '../arithmetic/multiply.js';
import { midiToHz } from '../arithmetic/units.js';
import { timedGate, usesGate } from '../envelopes/gate.js';
import { noteEnvelope } from '../envelopes/note-envelope.js';
import { BUILT_IN, type InstrumentName } from './built-in.js';
import { DRUM_CHANNEL, percussionOf } from './general-midi.js';
import type { Note } from './note.js';
import { untilSilent } from './until-silent.js';

/** A function from a note to its sound, or the name of a built-in one. */
export type Instrument = ((note: Note) => Signal) | InstrumentName;

/**
 * A note as its source gives it. `freq` follows from `midi`, `velocity` is 1, and `gate` follows
 * from `duration`. A key that is still down has a `gate` of its own, and no `duration`.
 */
export type PlayedNote = Partial<Note> & Pick<Note, 'midi'>;

const INSTRUMENT = is.kind<Instrument>(
  'a function from a note to a signal, or the name of an instrument',
  (value) => typeof value === 'function' || typeof value === 'string',
);

/** Far above hearing, and below 220 and 440, which someone may have meant as Hz. */
export const HIGHEST_NOTE = 200;

export const NOTE_NUMBER = is.number({ max: HIGHEST_NOTE, unit: 'a MIDI note, not Hz' });

/** It leaves 12 dB for accents, and refuses MIDI's scale of 0 to 127, which would blast. */
export const VELOCITY = is.number({ min: 0, max: 4, unit: '1 is full' });

/** What becomes of an endless voice that ignores its gate. */
export const PLAIN_RELEASE = { attack: 0, decay: 0, sustain: 1, release: 0.01 };

export function isInstrumentName(name: unknown): name is InstrumentName {
  return typeof name === 'string' && Object.hasOwn(BUILT_IN, name);
}

export const isDrum = (instrument: Instrument, note: PlayedNote): boolean =>
  typeof instrument === 'string' && note.channel === DRUM_CHANNEL;

/** Checks the argument `instrument` of `caller`. */
export function checkInstrument(caller: string, given: unknown): Instrument {
  const instrument = checkOne(caller, 'instrument', given, INSTRUMENT);
  if (typeof instrument === 'function' || isInstrumentName(instrument)) return instrument;
  throw new RangeError(
    `${caller}: unknown instrument ${show(given)}. ${suggest(instrument, Object.keys(BUILT_IN))}`,
  );
}

/**
 * The sound of one note, from its start, scaled by its velocity. It has as many channels as the
 * instrument gives it, and it ends if the note's duration is known.
 */
export function voiceOf(caller: string, instrument: Instrument, played: PlayedNote): Signal {
  const { midi, freq = midiToHz(midi), velocity = 1, duration = Infinity } = played;
  const { gate = timedGate(duration) } = played;
  const sound = isDrum(instrument, played)
    ? percussionOf(midi, played.gate === undefined)
    : play(instrument, { ...played, freq, velocity, duration, gate });
  checkOne(caller, 'what the instrument returns', sound, is.signal);
  return gain(released(caller, sound, gate), velocity);
}

function play(instrument: Instrument, note: Note): Signal {
  if (typeof instrument === 'string') return BUILT_IN[instrument](note);
  try {
    return instrument(note);
  } catch (error) {
    // `saw`, or `(freq) => saw(freq)`, has taken the note for a number.
    if (error instanceof TypeError && /number.*, not an object$/.test(error.message)) {
      error.message += '. An instrument is given the whole note, as in ({ freq }) => saw(freq)';
    }
    throw error;
  }
}

function released(caller: string, sound: Signal, gate: Signal): Signal {
  if (sound.duration < Infinity) return sound;
  const gated = usesGate(sound, gate) ? sound : mul(sound, noteEnvelope(gate, PLAIN_RELEASE));
  return gated.duration < Infinity ? gated : untilSilent(caller, gated, gate);
}
