// Samples are written here and not by `wavefile`, which needs the whole file in memory.
import { warn } from '../../../graph/warn.js';
import { viewOf } from '../bytes.js';
import type { AudioShape } from '../layout.js';
import type { Tags } from '../metadata.js';
import { createDither } from './dither.js';
import { wavHeader } from './header.js';
import { SAMPLE_FORMATS, type SampleFormat } from './samples.js';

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
  /** The next part of the file, if one is ready. It is valid until the next part but one is begun. */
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
  partBytes = 1 << 20,
): Generator<WavStep, void> {
  if (!Number.isInteger(audio.sampleRate)) {
    throw new RangeError(`A WAV file needs a whole sample rate, not ${audio.sampleRate}`);
  }
  const header = wavHeader(audio, format, tags);
  const { bytes: sampleBytes, encode } = SAMPLE_FORMATS[format];
  const frameBytes = sampleBytes * audio.channels;
  const partFrames = Math.max(1, Math.min(audio.frames, Math.floor(partBytes / frameBytes)));
  const dithers =
    dither && sampleBytes < 4
      ? Array.from({ length: audio.channels }, (_, index) => createDither(8 * sampleBytes, index))
      : undefined;

  function* steps(): Generator<WavStep, void> {
    const newPart = (): DataView => viewOf(new Uint8Array(partFrames * frameBytes));
    let [part, spare] = [newPart(), newPart()];
    let filled = 0;
    let frames = 0;
    let peak = 0;
    yield { bytes: header, frames };

    for (const raw of audio.blocks) {
      const block = dithers?.map((apply, channel) => apply(raw[channel])) ?? raw;
      const length = block[0].length;
      for (let from = 0; from < length;) {
        const to = Math.min(length, from + partFrames - filled);
        for (let channel = 0; channel < audio.channels; channel++) {
          const position = filled * frameBytes + channel * sampleBytes;
          peak = Math.max(peak, encode(block[channel], from, to, part, position, frameBytes));
        }
        filled += to - from;
        frames += to - from;
        from = to;
        if (frames > audio.frames) throw new Error(`More than ${audio.frames} frames arrived`);
        if (filled < partFrames) continue;
        yield { bytes: new Uint8Array(part.buffer), frames };
        [part, spare, filled] = [spare, part, 0];
      }
      yield { frames };
    }

    if (frames < audio.frames) throw new Error(`Only ${frames} of ${audio.frames} frames arrived`);
    if (filled > 0) yield { bytes: new Uint8Array(part.buffer, 0, filled * frameBytes), frames };
    if ((frames * frameBytes) % 2 === 1) yield { bytes: new Uint8Array(1), frames };
    if (peak > 1) warnOfClipping(peak);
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
