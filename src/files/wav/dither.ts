/** 2^32 over the golden ratio: a step that visits every 32-bit state, evenly spread. */
const GOLDEN_STEP = 0x9e3779b9;

/** The finaliser of MurmurHash3, in which each bit of the input flips half of the output. */
function scramble(state: number): number {
  const once = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/**
 * Rounds one channel to `bits` under triangular noise of ±1 step, which makes the error's mean and
 * power independent of the signal. The noise depends only on the channel and the frame. Each call
 * overwrites the result of the last.
 */
export function createDither(
  bits: number,
  channel: number,
): (samples: Float32Array) => Float32Array {
  const scale = 2 ** (bits - 1);
  let state = scramble(channel + 1);
  let rounded = new Float32Array(0);
  return (samples) => {
    if (rounded.length !== samples.length) rounded = new Float32Array(samples.length);
    for (let i = 0; i < samples.length; i++) {
      state = (state + GOLDEN_STEP) | 0;
      const random = scramble(state);
      const noise = ((random >>> 16) - (random & 0xffff)) / 0x10000;
      const level = Math.floor(samples[i] * scale + noise + 0.5) / scale;
      // The encoder must see clipping as it was, and none that the noise alone caused.
      rounded[i] = Math.abs(samples[i]) <= 1 ? Math.max(-1, Math.min(1, level)) : samples[i];
    }
    return rounded;
  };
}
