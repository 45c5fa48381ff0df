import {
  f32x4,
  fixedMemory,
  i32,
  i32x4,
  set,
  v128,
  type Code,
  type Local,
} from '../../../graph/index.js';
import { LANES, VECTOR_BYTES } from '../../../nodes/common/simd-memory.js';
import { SampleLoopWriter, type SampleLoop } from '../simd.js';

export type SampleFormat = 'int16' | 'int24' | 'int32' | 'float32';

export const FORMAT_BITS: Record<SampleFormat, number> = {
  int16: 16,
  int24: 24,
  int32: 32,
  float32: 32,
};

/** How one sample is stored, with its lowest byte first. */
export interface Packing {
  readonly kind: 'signed' | 'unsigned' | 'float';
  readonly bits: number;
  readonly bytes: number;
  /** The zero bits that lie below an integer which does not fill its bytes. */
  readonly shift?: number;
}

/** Turns floats into interleaved bytes. */
interface SamplePacker {
  /** Where the floats go, one array a channel. */
  readonly input: readonly Float32Array[];
  /** The largest finite magnitude so far. */
  readonly peak: number;
  /** Packs the first `frames` of the input. The bytes stay valid through one more call. */
  pack(frames: number): Uint8Array;
}

/**
 * Converts a sample to a 16-bit integer: round(x·32768), clamped to [−32768, 32767]. NaN is 0.
 *
 * @example
 * shortify(0.5); // 16384
 */
export function shortify(x: number): number {
  return Math.max(-32768, Math.min(32767, Math.round(x * 32768))) | 0;
}

/** `shortify` for any width. Adding a half before the floor would round twice in 32-bit floats. */
function quantise(loop: SampleLoopWriter, sample: Local, { kind, bits, shift }: Packing): Code {
  const { floor, le, mul, pmax, pmin, sub } = f32x4;
  const scale = 2 ** (bits - 1);
  const [gain, least, most, half] = [scale, -scale, scale - 1, 0.5].map((x) => loop.constant(x));
  const whole = loop.variable();
  return [
    set(sample, pmin(most, pmax(least, mul(sample, gain)))),
    set(whole, floor(sample)),
    // A comparison that holds is −1.
    set(sample, i32x4.sub(i32x4.fromF32(whole), le(half, sub(sample, whole)))),
    kind === 'unsigned' ? set(sample, i32x4.add(sample, i32x4.all(scale))) : [],
    shift ? set(sample, i32x4.shl(sample, i32.const(shift))) : [],
  ];
}

/** The loop leaves the peak of each lane in the first bytes of the memory. */
function compileEncoder(memory: WebAssembly.Memory, packing: Packing): SampleLoop {
  const { abs, lt, pmax } = f32x4;
  const loop = new SampleLoopWriter();
  const [sample, peak] = [loop.variable(), loop.variable()];
  const { kind, bytes } = packing;
  const step = [
    set(sample, loop.loadFloats()),
    set(sample, v128.and(sample, lt(abs(sample), loop.constant(Infinity)))),
    set(peak, pmax(peak, abs(sample))),
    kind === 'float' ? [] : quantise(loop, sample, packing),
    loop.storeSamples(sample, bytes === 1 || bytes === 4 ? bytes : 2),
    bytes === 3 ? loop.storeSamples(sample, 1, 2) : [],
  ];
  return loop.compile(memory, step, v128.store(i32.const(0), peak));
}

export function createPacker(packing: Packing, channels: number, maxFrames: number): SamplePacker {
  const sampleBytes = packing.bytes;
  const frameBytes = channels * sampleBytes;
  const room = LANES * Math.ceil(maxFrames / LANES);
  const inputAt = (channel: number): number =>
    VECTOR_BYTES + channel * room * Float32Array.BYTES_PER_ELEMENT;
  let [outputAt, spareAt] = [inputAt(channels), inputAt(channels) + room * frameBytes];

  const memory = fixedMemory(spareAt + room * frameBytes);
  const encode = compileEncoder(memory, packing);
  const lanePeaks = new Float32Array(memory.buffer, 0, LANES);
  const packer = {
    input: Array.from(
      { length: channels },
      (_, channel) => new Float32Array(memory.buffer, inputAt(channel), room),
    ),
    peak: 0,
    pack(frames: number): Uint8Array {
      [outputAt, spareAt] = [spareAt, outputAt];
      for (let channel = 0; channel < channels; channel++) {
        // What the loop meets past the last frame is silence, or has been counted before.
        encode(inputAt(channel), frames, outputAt + channel * sampleBytes, frameBytes);
        packer.peak = Math.max(packer.peak, ...lanePeaks);
      }
      return new Uint8Array(memory.buffer, outputAt, frames * frameBytes);
    },
  };
  return packer;
}
