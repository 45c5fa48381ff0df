// Turns what `play` is given into what a player needs.
import { is, toFrames, type Signal } from '../../graph/index.js';
import { isLiveInput } from '../../graph/live/patchbay.js';
import { survey } from '../../graph/plan/survey.js';
import { renditionOf, SINK_OPTIONS, type SinkOptions, type Sound } from '../sinks/sound.js';
import { LiveMixer } from './mixer.js';
import type { Programme } from './player.js';

export const PROGRAMME_OPTIONS = { ...SINK_OPTIONS, volume: is.number({ min: 0 }).or(1) };

type Options = SinkOptions & { volume: number };

/** What is computed ahead answers this late to an edit or a control, and survives a stall this long. */
const LIVE_LEAD_SECONDS = 0.2;
/** Where nothing can change, being further ahead costs nothing. */
const FIXED_LEAD_SECONDS = 3;

/** A lazy sequence may bring controls, or ask the time. */
const canChange = (signal: Signal): boolean =>
  isLiveInput(signal) || (signal.node.kind === 'score' && signal.node.feed !== undefined);

function ofSound(sound: Sound, options: Options): Programme {
  const { signal, sampleRate, channels, frames } = renditionOf('play', sound, options);
  const { seed, volume, blockSize } = options;
  return {
    ...{ sampleRate, channels, frames, volume, blockSize },
    waitsForFeed: true,
    endsOnError: true,
    leadSeconds: survey(signal).some(canChange) ? LIVE_LEAD_SECONDS : FIXED_LEAD_SECONDS,
    begin: (slots) => slots.set('sound', { signal, seed }, { fadeFrames: 0 }),
  };
}

function ofMixer(mixer: LiveMixer, options: Options): Programme {
  const { sampleRate, channels } = mixer;
  const { duration = Infinity, volume, blockSize } = options;
  if (mixer.isPlaying) throw new Error('play: the mixer is being played already');
  if ((options.sampleRate ?? sampleRate) !== sampleRate)
    throw new RangeError(`play: the mixer runs at ${sampleRate} Hz. Give sampleRate to LiveMixer`);
  if (options.seed !== undefined)
    throw new RangeError('play: a mixer takes no seed. Give one to the noise in its slots');
  return {
    ...{ sampleRate, channels, frames: toFrames(duration, sampleRate), volume, blockSize },
    waitsForFeed: false,
    endsOnError: false,
    leadSeconds: LIVE_LEAD_SECONDS,
    begin: (slots) => mixer.attach(slots),
    end: () => mixer.attach(undefined),
  };
}

/** `options` must have been checked against `PROGRAMME_OPTIONS`. */
export function programmeOf(sound: Sound | LiveMixer, options: Options): Programme {
  return sound instanceof LiveMixer ? ofMixer(sound, options) : ofSound(sound, options);
}
