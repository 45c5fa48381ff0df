import { checkOne, is } from '../../graph/index.js';
import type { LiveMixer } from '../live/mixer.js';
import type { Programme } from '../live/player.js';
import { programmeOf, type ProgrammeOptions } from '../live/programme.js';
import type { Sound } from '../sinks/sound.js';

const WEB_AUDIO_CHANNELS = is.integer({ min: 1, max: 32, unit: "Web Audio's limit" });

/** A programme that Web Audio can carry, at the rate of `context` if there is one yet. */
export function programmeIn(
  caller: string,
  context: BaseAudioContext | undefined,
  sound: Sound | LiveMixer,
  options: ProgrammeOptions,
): Programme {
  if (context?.state === 'closed') throw new Error(`${caller}: the audio context is closed`);
  const { sampleRate = context?.sampleRate } = options;
  if (context && sampleRate !== context.sampleRate) {
    throw new RangeError(
      `${caller}: sampleRate must be the audio context's ${context.sampleRate} Hz, not ${sampleRate}`,
    );
  }
  const programme = programmeOf(caller, sound, { ...options, sampleRate });
  checkOne(caller, 'the number of channels', programme.channels, WEB_AUDIO_CHANNELS);
  return programme;
}
