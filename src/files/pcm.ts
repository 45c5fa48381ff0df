import { createChannels, f32x4, fixedMemory, type Code } from '../../graph/index.js';
import { LANES } from '../../nodes/common/simd-memory.js';
import type { AudioLayout, AudioShape, Encoding } from './layout.js';
import { segmentReader } from './segments.js';
import { SampleLoopWriter, type SampleLoop } from './simd.js';

/** A way to store samples that gives each the same number of bytes. */
export interface SampleCoding {
  readonly codec: 'pcm' | 'float' | 'alaw' | 'ulaw';
  readonly bytes: number;
  /** The loop that turns them into floats, within the workspace. */
  decoder(): SampleLoop;
}

/** Large enough to make system calls rare, and small enough to stay in the processor's cache. */
const SEGMENT_SAMPLES = 1 << 15;
const SAMPLES_AT = SEGMENT_SAMPLES * Float32Array.BYTES_PER_ELEMENT;
/** For the widest samples, and for loops that run on past the last frame of 64 channels. */
const WORKSPACE_BYTES = SAMPLES_AT + 8 * (SEGMENT_SAMPLES + LANES * 64);

let sharedMemory: WebAssembly.Memory | undefined;
const compiled = new Map<string, SampleLoop>();

/** All readers decode here, and copy out at once: one channel's floats, then the file's bytes. */
function workspace(): WebAssembly.Memory {
  return (sharedMemory ??= fixedMemory(WORKSPACE_BYTES));
}

function vectorCoding(
  codec: SampleCoding['codec'],
  bytes: number,
  floatsOf: (loop: SampleLoopWriter) => Code,
): SampleCoding {
  const loop = new SampleLoopWriter();
  const step = loop.storeFloats(floatsOf(loop));
  const key = String(step);
  function decoder(): SampleLoop {
    if (!compiled.has(key)) compiled.set(key, loop.compile(workspace(), step));
    return compiled.get(key)!;
  }
  return { codec, bytes, decoder };
}

/** For the rarer codings, one sample at a time. */
function scalarCoding(
  codec: SampleCoding['codec'],
  bytes: number,
  sampleAt: (view: DataView, at: number) => number,
): SampleCoding {
  function decoder(): SampleLoop {
    const view = new DataView(workspace().buffer);
    return (floatsAt, count, samplesAt, stride) => {
      const floats = new Float32Array(view.buffer, floatsAt, count);
      for (let i = 0; i < count; i++) floats[i] = sampleAt(view, samplesAt + i * stride);
    };
  }
  return { codec, bytes, decoder };
}

/** The top four bytes of each sample, as a 32-bit word that is filled from below with zeros. */
function topWords(loop: SampleLoopWriter, bytes: number, little: boolean): Code {
  const kept = Math.min(bytes, 4);
  const order = [3, 2, 1, 0].map((fromTop) =>
    fromTop >= kept ? -1 : little ? kept - 1 - fromTop : fromTop,
  );
  return loop.loadSamples(little ? bytes - kept : 0, order);
}

export function integerCoding(bytes: number, little: boolean): SampleCoding {
  return vectorCoding('pcm', bytes, (loop) =>
    f32x4.mul(f32x4.fromI32(topWords(loop, bytes, little)), f32x4.all(2 ** -31)),
  );
}

/** Little-endian samples of 24 bits, each with a spare byte above it. */
export function lowAlignedCoding(): SampleCoding {
  return { ...integerCoding(3, true), bytes: 4 };
}

export function floatCoding(bytes: 4 | 8, little: boolean): SampleCoding {
  return bytes === 4
    ? vectorCoding('float', bytes, (loop) => topWords(loop, bytes, little))
    : scalarCoding('float', bytes, (view, at) => view.getFloat64(at, little));
}

/** One byte a sample, through a table of what each byte means on the 16-bit scale. */
function byteCoding(codec: SampleCoding['codec'], expand: (byte: number) => number): SampleCoding {
  const table = Float32Array.from({ length: 256 }, (_, byte) => expand(byte) / 32768);
  return scalarCoding(codec, 1, (view, at) => table[view.getUint8(at)]);
}

export function unsignedCoding(): SampleCoding {
  return byteCoding('pcm', (byte) => (byte - 128) * 256);
}

/** ITU-T G.711: a sign, three bits of exponent and four of mantissa, with even bits inverted. */
export function aLawCoding(): SampleCoding {
  return byteCoding('alaw', (byte) => {
    const exponent = ((byte ^ 0x55) >> 4) & 7;
    const middle = 2 * ((byte ^ 0x55) & 15) + 1;
    const magnitude = exponent === 0 ? middle << 3 : (middle + 32) << (exponent + 2);
    return byte & 0x80 ? magnitude : 0 - magnitude;
  });
}

/** ITU-T G.711: the same fields, all inverted, on a scale that is biased by 33. */
export function muLawCoding(): SampleCoding {
  return byteCoding('ulaw', (byte) => {
    const magnitude = 4 * (((2 * (~byte & 15) + 33) << ((~byte >> 4) & 7)) - 33);
    return byte & 0x80 ? magnitude : 0 - magnitude;
  });
}

/** Interleaved samples that begin at the byte `dataStart`. They may use fewer bits than they fill. */
export function pcmLayout(
  shape: AudioShape,
  coding: SampleCoding,
  dataStart: number,
  { bitDepth, channelMask }: Omit<Encoding, 'codec'>,
): AudioLayout {
  const { codec } = coding;
  const depths = { pcm: bitDepth, float: 8 * coding.bytes, alaw: undefined, ulaw: undefined };
  const frameBytes = coding.bytes * shape.channels;
  const segmentFrames = Math.min(shape.frames, Math.floor(SEGMENT_SAMPLES / shape.channels));
  return {
    ...shape,
    encoding: { codec, bitDepth: depths[codec], channelMask },
    reader(source) {
      const decode = coding.decoder();
      const { buffer } = workspace();
      const decoded = createChannels(shape.channels, segmentFrames);
      return segmentReader(source, (frame) => {
        const start = frame - (frame % segmentFrames);
        const frames = Math.min(segmentFrames, shape.frames - start);
        source.read(
          dataStart + start * frameBytes,
          new Uint8Array(buffer, SAMPLES_AT, frames * frameBytes),
        );
        const channels = decoded.map((samples, channel) => {
          decode(0, frames, SAMPLES_AT + channel * coding.bytes, frameBytes);
          samples.set(new Float32Array(buffer, 0, frames));
          return samples.subarray(0, frames);
        });
        return { start, channels };
      });
    },
  };
}
