/** Audio to draw. The chunks are read once and not kept, so any length takes the same memory. */
export interface PlotSource {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
  readonly chunks: Iterable<readonly Float32Array[]>;
}

export function checkSource({ sampleRate, channels, frames }: PlotSource): void {
  checkRange('sampleRate', sampleRate, 1, 1e9);
  checkCount('channels', channels, 1, 64);
  if (!(Number.isInteger(frames) && frames > 0)) {
    throw new RangeError(`A plot needs a finite length of a frame or more, but got ${frames}.`);
  }
}

export function checkRange(name: string, value: number, least: number, most: number): void {
  if (!(value >= least && value <= most)) {
    throw new RangeError(`A plot's ${name} must be from ${least} to ${most}, but got ${value}.`);
  }
}

export function checkCount(name: string, value: number, least: number, most: number): void {
  checkRange(name, value, least, most);
  if (!Number.isInteger(value)) {
    throw new RangeError(`A plot's ${name} must be a whole number, but got ${value}.`);
  }
}

/** The first `frames` frames in chunks, with 0 for whatever is not finite. The rest is not read. */
export function* finiteChunks(source: PlotSource): Generator<readonly Float32Array[]> {
  let left = source.frames;
  for (const chunk of source.chunks) {
    yield chunk.map((samples) => withoutFaults(samples.subarray(0, left)));
    left -= chunk[0].length;
    if (left <= 0) return;
  }
}

function withoutFaults(samples: Float32Array): Float32Array {
  for (let frame = 0; frame < samples.length; frame++) {
    if (!Number.isFinite(samples[frame])) return samples.map((x) => (Number.isFinite(x) ? x : 0));
  }
  return samples;
}
