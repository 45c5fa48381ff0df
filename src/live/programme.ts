// Turns what `play` is given into what a player needs.
import { is, toFrames, type Signal } from '../../graph/index.js';
import { isLiveInput } from '../../graph/live/patchbay.js';
import { survey } from '../../graph/plan/survey.js';
import { renditionOf, SINK_OPTIONS, type SinkOptions, type Sound } from '../sinks/sound.js';
import { LiveMixer } from './mixer.js';
import type { Programme } from './player.js';

export const PROGRAMME_OPTIONS = { ...SINK_OPTIONS, volume: is.number({ min: 0 }).or(1) };

export type ProgrammeOptions = SinkOptions & { volume: number };

/** What is computed ahead answers a change this late, and survives a stall this long. */
const LIVE_LEAD_SECONDS = 0.2;
/** Where nothing can change, being further ahead costs nothing. */
const FIXED_LEAD_SECONDS = 3;

/** A lazy sequence may bring controls, or ask the time. */
const canChange = (signal: Signal): boolean =>
  isLiveInput(signal) || (signal.node.kind === 'score' && signal.node.lazyEvents !== undefined);

function ofSound(caller: string, sound: Sound, options: ProgrammeOptions): Programme {
  const { signal, sampleRate, channels, frames } = renditionOf(caller, sound, options);
  const { seed, volume, blockSize } = options;
  return {
    ...{ sampleRate, channels, frames, volume, blockSize },
    ceiling: 1,
    waitsForFeed: true,
    endsOnError: true,
    leadSeconds: survey(signal).some(canChange) ? LIVE_LEAD_SECONDS : FIXED_LEAD_SECONDS,
    begin: (slots) => slots.set('sound', { signal, seed }, { fadeFrames: 0 }),
  };
}

function ofMixer(caller: string, mixer: LiveMixer, options: ProgrammeOptions): Programme {
  const { sampleRate, channels } = mixer;
  const { duration = Infinity, volume, blockSize } = options;
  if (mixer.isPlaying) throw new Error(`${caller}: the mixer is being played already`);
  if ((options.sampleRate ?? sampleRate) !== sampleRate) {
    throw new RangeError(
      `${caller}: the mixer runs at ${sampleRate} Hz, not ${options.sampleRate}. Give sampleRate to LiveMixer`,
    );
  }
  if (options.seed !== undefined) {
    throw new RangeError(`${caller}: a mixer takes no seed. Give one to the noise in its slots`);
  }
  return {
    ...{ sampleRate, channels, frames: toFrames(duration, sampleRate), volume, blockSize },
    ceiling: 1,
    waitsForFeed: false,
    endsOnError: false,
    leadSeconds: LIVE_LEAD_SECONDS,
    begin: (slots) => mixer.attach(slots),
    end: () => mixer.attach(undefined),
  };
}

/** `options` must have been checked against `PROGRAMME_OPTIONS`. */
export function programmeOf(
  caller: string,
  sound: Sound | LiveMixer,
  options: ProgrammeOptions,
): Programme {
  return sound instanceof LiveMixer
    ? ofMixer(caller, sound, options)
    : ofSound(caller, sound, options);
}
