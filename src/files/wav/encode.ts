// Samples are written here and not by `wavefile`, which needs the whole file in memory.
import { warn } from '../../../graph/warn.js';
import type { AudioShape } from '../layout.js';
import type { Tags } from '../metadata.js';
import { addDither } from './dither.js';
import { wavHeader } from './header.js';
import { createPacker, SAMPLE_BYTES, type SampleFormat } from './samples.js';

export interface AudioBlocks extends AudioShape {
  /** One array a channel, `frames` in all. The producer may reuse the arrays for the next block. */
  readonly blocks: Iterable<readonly Float32Array[]>;
}

export interface WavOptions {
  /** `'int16'` by default. */
  format?: SampleFormat;
  /** Adds reproducible triangular dither to `'int16'` and `'int24'`. */
  dither?: boolean;
  tags?: Tags;
}

/** One step of an encoding. */
export interface WavStep {
  /** The next part of the file, if one is ready. It stays valid while one more is made. */
  readonly bytes?: Uint8Array;
  /** The frames encoded so far. */
  readonly frames: number;
}

/**
 * Encodes a WAV file from front to back, in parts of about `partBytes`. It takes a step for each
 * block, so that the caller can pause however slow the blocks are. Parts alternate between two
 * buffers: one may be written out while the next is filled. Bad options throw at once.
 */
export function encodeWav(
  audio: AudioBlocks,
  { format = 'int16', dither = false, tags = {} }: WavOptions = {},
  partBytes = 1 << 19,
): Generator<WavStep, void> {
  if (!Number.isInteger(audio.sampleRate)) {
    throw new RangeError(`A WAV file needs a whole sample rate, not ${audio.sampleRate}`);
  }
  const header = wavHeader(audio, format, tags);
  const sampleBytes = SAMPLE_BYTES[format];
  const frameBytes = sampleBytes * audio.channels;
  const partFrames = Math.max(1, Math.min(audio.frames, Math.floor(partBytes / frameBytes)));
  const packer = createPacker(format, audio.channels, partFrames);
  let frames = 0;
  let filled = 0;

  function finishPart(): WavStep {
    if (dither && sampleBytes < 4) {
      packer.input.forEach((samples, channel) =>
        addDither(samples.subarray(0, filled), 8 * sampleBytes, channel, frames - filled),
      );
    }
    const bytes = packer.pack(filled);
    filled = 0;
    return { bytes, frames };
  }

  function* steps(): Generator<WavStep, void> {
    yield { bytes: header, frames };
    for (const block of audio.blocks) {
      const { length } = block[0];
      if (frames + length > audio.frames) {
        throw new Error(`More than ${audio.frames} frames arrived`);
      }
      for (let from = 0; from < length;) {
        const count = Math.min(length - from, partFrames - filled);
        for (let channel = 0; channel < audio.channels; channel++) {
          const samples =
            count === length ? block[channel] : block[channel].subarray(from, from + count);
          packer.input[channel].set(samples, filled);
        }
        from += count;
        filled += count;
        frames += count;
        if (filled === partFrames) yield finishPart();
      }
      yield { frames };
    }

    if (frames < audio.frames) throw new Error(`Only ${frames} of ${audio.frames} frames arrived`);
    if (filled > 0) yield finishPart();
    if ((frames * frameBytes) % 2 === 1) yield { bytes: new Uint8Array(1), frames };
    if (format !== 'float32' && packer.peak > 1) warnOfClipping(packer.peak);
  }
  return steps();
}

function warnOfClipping(peak: number): void {
  const decibels = (20 * Math.log10(peak)).toFixed(1);
  warn(
    `the audio clips: its peak of ${Number(peak.toPrecision(7))} (+${decibels} dB) was clamped to ±1. ` +
      `Lower the gain, use normalize or limiter, or choose the format 'float32'`,
  );
}
