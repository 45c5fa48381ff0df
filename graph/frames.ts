// Audio in JavaScript is always an array of samples for each channel.
import { times } from './lists.js';

export function createChannels(channels: number, frames: number): Float32Array[] {
  return times(channels, () => new Float32Array(frames));
}

/** `to.set(from.subarray(…))` would allocate a view on each call. */
export function copyFrames(
  from: Float32Array | Float64Array,
  fromStart: number,
  to: Float32Array | Float64Array,
  toStart: number,
  frames: number,
): void {
  for (let frame = 0; frame < frames; frame++) to[toStart + frame] = from[fromStart + frame];
}
