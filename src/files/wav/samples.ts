// Turns floats into the bytes of a WAV file. These loops are most of the cost of a save.

export type SampleFormat = 'int16' | 'int24' | 'int32' | 'float32';

/**
 * Encodes `samples[from]` up to `samples[to]`, `stride` bytes apart.
 * Returns the largest magnitude that had to be clamped, or 0.
 */
type EncodeRun = (
  samples: Float32Array,
  from: number,
  to: number,
  view: DataView,
  position: number,
  stride: number,
) => number;

/** Converts a sample to a 16-bit integer: round(x·32768), clamped to [−32768, 32767]. NaN is 0. */
export function shortify(x: number): number {
  return Math.max(-32768, Math.min(32767, Math.round(x * 32768))) | 0;
}

/** The integer for a sample at or beyond full scale. One that is not finite becomes silence. */
function clamped(sample: number, scale: number): number {
  if (!Number.isFinite(sample)) return 0;
  return Math.max(-scale, Math.min(scale - 1, Math.round(sample * scale)));
}

function raised(peak: number, sample: number): number {
  return Number.isFinite(sample) ? Math.max(peak, Math.abs(sample)) : peak;
}

// Adding full scale and a half makes a sample positive, so truncating it rounds like Math.round,
// at a fraction of the cost. Each format has its own loop so that its scale is a constant.

const encodeInt16: EncodeRun = (samples, from, to, view, at, stride) => {
  let peak = 0;
  for (let i = from; i < to; i++, at += stride) {
    const sample = samples[i];
    if (Math.abs(sample) < 1 - 2 ** -15) {
      view.setInt16(at, ((sample * 2 ** 15 + (2 ** 15 + 0.5)) | 0) - 2 ** 15, true);
    } else {
      view.setInt16(at, clamped(sample, 2 ** 15), true);
      peak = raised(peak, sample);
    }
  }
  return peak;
};

const encodeInt24: EncodeRun = (samples, from, to, view, at, stride) => {
  let peak = 0;
  for (let i = from; i < to; i++, at += stride) {
    const sample = samples[i];
    let integer: number;
    if (Math.abs(sample) < 1 - 2 ** -23) {
      integer = ((sample * 2 ** 23 + (2 ** 23 + 0.5)) | 0) - 2 ** 23;
    } else {
      integer = clamped(sample, 2 ** 23) | 0;
      peak = raised(peak, sample);
    }
    view.setInt16(at, integer, true);
    view.setInt8(at + 2, integer >> 16);
  }
  return peak;
};

const encodeInt32: EncodeRun = (samples, from, to, view, at, stride) => {
  let peak = 0;
  for (let i = from; i < to; i++, at += stride) {
    const sample = samples[i];
    if (Math.abs(sample) < 1) {
      view.setInt32(at, Math.floor(sample * 2 ** 31 + 0.5), true);
    } else {
      view.setInt32(at, clamped(sample, 2 ** 31), true);
      peak = raised(peak, sample);
    }
  }
  return peak;
};

const encodeFloat32: EncodeRun = (samples, from, to, view, at, stride) => {
  for (let i = from; i < to; i++, at += stride) {
    const sample = samples[i];
    view.setFloat32(at, Math.abs(sample) < Infinity ? sample : 0, true);
  }
  return 0;
};

export const SAMPLE_FORMATS: Record<SampleFormat, { bytes: number; encode: EncodeRun }> = {
  int16: { bytes: 2, encode: encodeInt16 },
  int24: { bytes: 3, encode: encodeInt24 },
  int32: { bytes: 4, encode: encodeInt32 },
  float32: { bytes: 4, encode: encodeFloat32 },
};
