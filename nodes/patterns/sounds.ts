// What plays a pattern's events: an instrument or a kit.
import {
  BoundedCache,
  is,
  isObject,
  memoize,
  show,
  splitChannels,
  suggest,
  warn,
  type Signal,
} from '../../graph/index.js';
import { gain, mul } from '../arithmetic/multiply.js';
import { builtInNameOf, KIT_NAMES } from '../drums/drumkit.js';
import { drumOf, drumsOf, type Kit } from '../drums/kit.js';
import { noteEnvelope } from '../envelopes/note-envelope.js';
import { BUILT_IN } from '../instruments/built-in.js';
import type { Note } from '../instruments/note.js';
import {
  checkInstrument,
  HIGHEST_NOTE,
  isInstrumentName,
  PLAIN_RELEASE,
  voiceOf,
  type Instrument,
} from '../instruments/voice.js';
import { stereo } from '../stereo/channels.js';
import { midiOf } from './pitch.js';
import { mistake } from './place.js';
import type { Step } from './rhythm.js';

export interface Sound {
  /** Whether its steps are notes, and not the names of drums. */
  readonly isPitched: boolean;
  /** Throws if the step is no note, or no drum of this kit. */
  check(step: Step): void;
  /** Why it cannot play the step, where a later method of the pattern may yet mend that. */
  objection(step: Step): Error | undefined;
  /** The step's signal, for an event of so many seconds. Equal notes get the very same one. */
  play(step: Step, seconds: number): Signal;
}

const VOICES_KEPT = 128;

/** Equal power, with a gain of 1 on both sides at the centre. */
function placed(caller: string, voice: Signal, pan: number): Signal {
  if (voice.channels > 2) {
    throw new RangeError(
      `${caller}: a voice must be mono or stereo, not ${voice.channels} channels`,
    );
  }
  if (pan === 0) return voice;
  const [left, right = left] = splitChannels(voice);
  const level = (towards: number): number => Math.SQRT2 * Math.sin((Math.PI / 4) * (1 + towards));
  return stereo(gain(left, level(-pan)), gain(right, level(pan)));
}

const KIT_FIELDS = ['velocity', 'pan', 'legato'];
const BUILT_IN_FIELDS = [...KIT_FIELDS, 'freq', 'channel'];

/**
 * Warns once of each field that `player` does not read. It is no error, since one pattern may be
 * tried on several sounds.
 */
function fieldWatcher(player: string, read: readonly string[]): (fields: object) => void {
  const known = new Set(read);
  return (fields) => {
    for (const name of Object.keys(fields).filter((each) => !known.has(each))) {
      known.add(name);
      warn(
        `set: ${player} ignores ${show(name)}. It follows ${KIT_FIELDS.join(', ')}, ` +
          'and other fields are for an instrument of your own',
      );
    }
  };
}

function makeInstrumentSound(instrument: Instrument): Sound {
  const watch = isInstrumentName(instrument)
    ? fieldWatcher(show(instrument), BUILT_IN_FIELDS)
    : undefined;
  const voices = new BoundedCache<string, Signal>(VOICES_KEPT);
  return {
    isPitched: true,
    check: midiOf,
    objection: (step) =>
      midiOf(step) > HIGHEST_NOTE
        ? mistake(step.places[0], `note ${step.value} is too high. A number is a MIDI note, not Hz`)
        : undefined,
    play(step, seconds) {
      const { fields = {} } = step;
      watch?.(fields);
      const [midi, duration] = [midiOf(step), seconds * Number(fields.legato ?? 1)];
      return voices.get(`${midi} ${duration} ${JSON.stringify(fields)}`, () => {
        const voice = voiceOf('notes', instrument, { ...fields, midi, duration });
        return placed('notes', voice, Number(fields.pan ?? 0));
      });
    },
  };
}

/** With `isDefault`, an unknown drum is no mistake yet, since `sound` may bring another kit. */
function makeKitSound(caller: string, kit: Kit, isDefault = false): Sound {
  const drums = drumsOf(caller, kit);
  const watch = fieldWatcher('a kit', KIT_FIELDS);
  const found = new Map<Step['value'], Signal>();
  const voices = new BoundedCache<string, Signal>(VOICES_KEPT);

  const objection = ({ value, places }: Step): Error | undefined => {
    const drum = found.get(value) ?? drumOf(drums, String(value));
    if (typeof drum === 'string') return mistake(places[0], drum);
    found.set(value, drum);
  };
  return {
    isPitched: false,
    objection,
    check(step) {
      const error = isDefault ? undefined : objection(step);
      if (error) throw error;
    },
    play({ value, fields = {} }, seconds) {
      watch(fields);
      const { velocity = 1, pan = 0, legato } = fields as Record<string, number | undefined>;
      const drum = found.get(value)!;
      const playsWhole = legato === undefined && drum.duration < Infinity;
      const duration = playsWhole ? drum.duration : seconds * (legato ?? 1);
      return voices.get(`${value} ${velocity} ${pan} ${playsWhole || duration}`, () => {
        const play = ({ gate }: Note): Signal =>
          playsWhole ? drum : mul(drum, noteEnvelope(gate, PLAIN_RELEASE));
        return placed('drums', voiceOf('drums', play, { midi: 0, velocity, duration }), pan);
      });
    },
  };
}

// The built-in sounds last, so that an edit of a pattern keeps its notes. A user's function or kit
// may have changed by the next time it is given, so that starts afresh.
const builtInInstrument = memoize((name: string) => makeInstrumentSound(name as Instrument));
const builtInKit = memoize((name: string, isDefault: boolean) =>
  makeKitSound('drums', name, isDefault),
);

export function instrumentSound(caller: string, given: unknown): Sound {
  const instrument = checkInstrument(caller, given);
  return isInstrumentName(instrument)
    ? builtInInstrument(instrument)
    : makeInstrumentSound(instrument);
}

export function kitSound(caller: string, kit: Kit | undefined): Sound {
  const name = builtInNameOf(kit === undefined ? 'Techno' : kit);
  return name ? builtInKit(name, kit === undefined) : makeKitSound(caller, kit!);
}

export const INSTRUMENT_OR_KIT = is.kind<Instrument | Kit>(
  'an instrument or a kit: a name, a function from a note to a signal, or an object of signals',
  (value) => typeof value === 'string' || typeof value === 'function' || isObject(value),
);

export function anySound(given: Instrument | Kit): Sound {
  if (typeof given === 'function' || isInstrumentName(given)) {
    return instrumentSound('sound', given);
  }
  if (typeof given !== 'string' || builtInNameOf(given)) return kitSound('sound', given);
  const names = [...Object.keys(BUILT_IN), ...KIT_NAMES];
  throw new RangeError(`sound: unknown instrument or kit ${show(given)}. ${suggest(given, names)}`);
}
