/** The sum of sines, each `[hz, amplitude = 1, radians = 0]`, in float64. */
export function sines(frames: number, sampleRate: number, ...partials: number[][]) {
  const samples = new Float64Array(frames);
  for (const [hz, amplitude = 1, radians = 0] of partials) {
    for (let frame = 0; frame < frames; frame++) {
      samples[frame] += amplitude * Math.sin((2 * Math.PI * hz * frame) / sampleRate + radians);
    }
  }
  return samples;
}

/** Uniform noise in ±1, from Park and Miller's generator. */
export function whiteNoise(frames: number, seed = 1) {
  let state = seed * 7919;
  return new Float32Array(frames).map(() => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1);
}

export const centsBetween = (hz: number, otherHz: number) =>
  Math.abs(1200 * Math.log2(hz / otherHz));
