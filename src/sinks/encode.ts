// Fits a sound to what a format can hold. What cannot fit is an error, or a change with a notice.
import { formatCount, warn } from '../../graph/index.js';
import type { AudioShape } from '../files/layout.js';
import { FORMAT_BITS } from '../files/writing/samples.js';
import type { EncodeOptions, EncodeStep, FormatWriter } from '../files/writing/writer.js';
import { formatChannels, formatRate } from '../format.js';
import { mustEnd, renditionOf, type SinkOptions, type Sound } from './sound.js';
import { onThreads, type ThreadOptions } from './threads.js';
import { audioOf } from './wav-options.js';

/** An encoding that has not begun, with the shape and the bitrate that it will have. */
export interface Encoded extends AudioShape {
  readonly steps: Iterable<EncodeStep>;
  readonly bitrate?: number;
}

/** Why a format cannot take these options, whatever the sound, if it cannot. */
export function conflictOf(
  { name, bitDepths, holdsFloats, bitrates }: FormatWriter,
  { format, bitrate }: EncodeOptions,
): string | undefined {
  if (bitrate !== undefined && !bitrates) {
    return `${name} is lossless, so it takes a format and no bitrate`;
  }
  if (format === undefined) return undefined;
  if (!bitDepths) return `${name} has no sample format, so it takes a bitrate in place of one`;
  if (format === 'float32' ? holdsFloats : bitDepths.includes(FORMAT_BITS[format])) {
    return undefined;
  }
  return `${name} takes the format 'int16' or 'int24', not '${format}'. WAV takes them all`;
}

async function bitrateOf(
  { name, bitrates }: FormatWriter,
  shape: AudioShape,
  asked?: number,
): Promise<number | undefined> {
  const bitrate = await bitrates?.nearest(asked ?? bitrates.usual(shape), shape);
  if (asked !== undefined && bitrate !== asked) {
    const what = `${formatChannels(shape.channels)} at ${formatRate(shape.sampleRate)}`;
    warn(
      `${name} cannot be written at ${formatCount(asked)} kbit/s for ${what}: using ${bitrate} kbit/s`,
    );
  }
  return bitrate;
}

/** `options` must have been checked, each by itself. */
export async function encode(
  caller: string,
  sound: Sound,
  writer: FormatWriter,
  options: SinkOptions & EncodeOptions & ThreadOptions,
): Promise<Encoded> {
  const { name, mostChannels } = writer;
  const conflict = conflictOf(writer, options);
  if (conflict) throw new RangeError(`${caller}: ${conflict}`);
  const asked = mustEnd(caller, renditionOf(caller, sound, options));
  if (asked.channels > mostChannels) {
    throw new RangeError(
      `${caller}: ${name} takes at most ${mostChannels} channels, and this sound has ${asked.channels}. ` +
        `Mix it down with mono or stereo, or write ${asked.channels > 8 ? 'WAV' : 'WAV, FLAC or Opus'}`,
    );
  }

  const sampleRate = writer.nearestSampleRate(asked.sampleRate);
  if (sampleRate !== asked.sampleRate) {
    warn(
      `${name} cannot be written at ${formatRate(asked.sampleRate)}: using ${formatRate(sampleRate)}`,
    );
  }
  const audio = audioOf(caller, asked.signal, { ...options, sampleRate }, onThreads(options));
  const bitrate = await bitrateOf(writer, audio, options.bitrate);
  const steps = await writer.encode(audio, { ...options, bitrate });
  return { steps, bitrate, sampleRate, channels: audio.channels, frames: audio.frames };
}
