import {
  compileLoop,
  createMemory,
  f32x4,
  LANES,
  loadFloats,
  storeResult,
  storeSamples,
  variable,
  VECTOR_BYTES,
  type Code,
  type SampleLoop,
} from '../simd.js';

export type SampleFormat = 'int16' | 'int24' | 'int32' | 'float32';

export const SAMPLE_BYTES: Record<SampleFormat, number> = {
  int16: 2,
  int24: 3,
  int32: 4,
  float32: 4,
};

/** Turns floats into the interleaved bytes of a WAV file. */
export interface SamplePacker {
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
function quantise(bits: number): Code[] {
  const { add, and, atLeast, floor, max, min, mul, splat, sub, toIntegers } = f32x4;
  const [sample, whole] = [variable(0), variable(1)];
  const scale = 2 ** (bits - 1);
  const roundsUp = atLeast(sub(sample.value, whole.value), splat(0.5));
  return [
    sample.set(min(splat(scale - 1), max(splat(-scale), mul(sample.value, splat(scale))))),
    whole.set(floor(sample.value)),
    sample.set(toIntegers(add(whole.value, and(roundsUp, splat(1))))),
  ];
}

/** The loop leaves the peak of each lane as its result. */
function compileEncoder(memory: WebAssembly.Memory, format: SampleFormat): SampleLoop {
  const { abs, and, less, max, splat } = f32x4;
  const [sample, peak] = [variable(0), variable(2)];
  const bytes = SAMPLE_BYTES[format];
  const step = [
    sample.set(loadFloats()),
    sample.set(and(sample.value, less(abs(sample.value), splat(Infinity)))),
    peak.set(max(peak.value, abs(sample.value))),
    ...(format === 'float32' ? [] : quantise(8 * bytes)),
    storeSamples(sample.value, bytes === 4 ? 4 : 2),
    bytes === 3 ? storeSamples(sample.value, 1, 2) : [],
  ];
  return compileLoop(memory, step, storeResult(peak.value));
}

export function createPacker(
  format: SampleFormat,
  channels: number,
  maxFrames: number,
): SamplePacker {
  const sampleBytes = SAMPLE_BYTES[format];
  const frameBytes = channels * sampleBytes;
  const room = LANES * Math.ceil(maxFrames / LANES);
  const inputAt = (channel: number): number =>
    VECTOR_BYTES + channel * room * Float32Array.BYTES_PER_ELEMENT;
  let [outputAt, spareAt] = [inputAt(channels), inputAt(channels) + room * frameBytes];

  const memory = createMemory(spareAt + room * frameBytes);
  const encode = compileEncoder(memory, format);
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
