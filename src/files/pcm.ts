import { viewOf } from './bytes.js';
import type { AudioLayout, AudioShape } from './layout.js';

/** Decodes one channel into `out[from]` up to `out[to]`, from samples that lie `stride` apart. */
type DecodeRun = (
  view: DataView,
  position: number,
  stride: number,
  out: Float32Array,
  from: number,
  to: number,
) => void;

/** A way to store samples that gives each the same number of bytes. */
export interface SampleCoding {
  readonly bytes: number;
  readonly decode: DecodeRun;
}

/** Integers are read as 32-bit words, which may reach this far beyond a sample on either side. */
const MARGIN_BYTES = 4;
/** Large enough to make system calls rare, and small enough to stay in the processor's cache. */
const WINDOW_BYTES = 1 << 17;

/**
 * Signed integers of any width. Each is read as the top of a word, so one scale fits them all.
 * The loops differ only in byte order, which must be a constant for the load to be one instruction.
 */
export function integerCoding(bytes: number, little: boolean): SampleCoding {
  const mask = -1 << Math.max(0, 32 - 8 * bytes);
  const decode: DecodeRun = little
    ? (view, position, stride, out, from, to) => {
        const kept = mask | 0;
        for (let i = from, at = position + bytes - 4; i < to; i++, at += stride) {
          out[i] = (view.getInt32(at, true) & kept) * 2 ** -31;
        }
      }
    : (view, position, stride, out, from, to) => {
        const kept = mask | 0;
        for (let i = from, at = position; i < to; i++, at += stride) {
          out[i] = (view.getInt32(at, false) & kept) * 2 ** -31;
        }
      };
  return { bytes, decode };
}

export function floatCoding(bytes: 4 | 8, little: boolean): SampleCoding {
  const decode: DecodeRun =
    bytes === 4
      ? (view, at, stride, out, from, to) => {
          for (let i = from; i < to; i++, at += stride) out[i] = view.getFloat32(at, little);
        }
      : (view, at, stride, out, from, to) => {
          for (let i = from; i < to; i++, at += stride) out[i] = view.getFloat64(at, little);
        };
  return { bytes, decode };
}

/** One byte a sample, through a table of what each byte means on the 16-bit scale. */
function byteCoding(expand: (byte: number) => number): SampleCoding {
  const table = Float32Array.from({ length: 256 }, (_, byte) => expand(byte) / 32768);
  const decode: DecodeRun = (view, at, stride, out, from, to) => {
    for (let i = from; i < to; i++, at += stride) out[i] = table[view.getUint8(at)];
  };
  return { bytes: 1, decode };
}

export function unsignedCoding(): SampleCoding {
  return byteCoding((byte) => (byte - 128) * 256);
}

/** ITU-T G.711: a sign, three bits of exponent and four of mantissa, with even bits inverted. */
export function aLawCoding(): SampleCoding {
  return byteCoding((byte) => {
    const exponent = ((byte ^ 0x55) >> 4) & 7;
    const middle = 2 * ((byte ^ 0x55) & 15) + 1;
    const magnitude = exponent === 0 ? middle << 3 : (middle + 32) << (exponent + 2);
    return byte & 0x80 ? magnitude : 0 - magnitude;
  });
}

/** ITU-T G.711: the same fields, all inverted, on a scale that is biased by 33. */
export function muLawCoding(): SampleCoding {
  return byteCoding((byte) => {
    const magnitude = 4 * (((2 * (~byte & 15) + 33) << ((~byte >> 4) & 7)) - 33);
    return byte & 0x80 ? magnitude : 0 - magnitude;
  });
}

/** Interleaved samples that begin at the byte `dataStart`. */
export function pcmLayout(shape: AudioShape, coding: SampleCoding, dataStart: number): AudioLayout {
  const frameBytes = coding.bytes * shape.channels;
  const windowFrames = Math.min(shape.frames, Math.floor(WINDOW_BYTES / frameBytes));
  return {
    ...shape,
    reader(source) {
      const window = new Uint8Array(windowFrames * frameBytes + 2 * MARGIN_BYTES);
      const view = viewOf(window);
      let first = 0;
      let held = 0;

      function load(frame: number): void {
        const frames = Math.min(windowFrames, shape.frames - frame);
        if (frames <= 0) throw new RangeError(`Frame ${frame} lies outside "${source.name}"`);
        const target = window.subarray(MARGIN_BYTES, MARGIN_BYTES + frames * frameBytes);
        source.read(dataStart + frame * frameBytes, target);
        first = frame;
        held = frames;
      }

      return (start, count, channels) => {
        for (let done = 0; done < count;) {
          if (start + done < first || start + done >= first + held) load(start + done);
          const offset = start + done - first;
          const end = Math.min(count, done + held - offset);
          for (let channel = 0; channel < channels.length; channel++) {
            const position = MARGIN_BYTES + offset * frameBytes + channel * coding.bytes;
            coding.decode(view, position | 0, frameBytes, channels[channel], done | 0, end | 0);
          }
          done = end;
        }
      };
    },
  };
}
