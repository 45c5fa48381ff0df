import type { KernelBuilder, Value } from '../../graph/index.js';

/** `x` as it was a whole number of frames ago. That number cannot depend on a signal. */
export function delayed(k: KernelBuilder, x: Value, frames: Value): Value {
  const line = k.delayLine(frames);
  line.write(x);
  return line.at(frames);
}
