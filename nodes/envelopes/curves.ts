// The two curves that envelopes are made of.
import type { KernelBuilder, Value } from '../../graph/index.js';

/** t/seconds, until it reaches 1. If `seconds` is 0, it is 1 from the start. */
export function progressThrough(k: KernelBuilder, seconds: Value): Value {
  return k.framesSince(0).mul(seconds.mul(k.sampleRate).reciprocal()).min(1);
}

/** 1 until `frames` reaches 0, and from then on half as much after each `halfLife` in seconds. */
export function halved(k: KernelBuilder, frames: Value, halfLife: Value): Value {
  const doublingsPerFrame = k.of(-1).div(halfLife.mul(k.sampleRate));
  return frames.mul(doublingsPerFrame).min(0).exp2();
}
