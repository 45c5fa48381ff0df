/** One channel of audio. Every measurement works in float64, whatever holds the samples. */
export type Samples = ArrayLike<number>;

/** A NaN would make every comparison with the result false, and so could pass a test unseen. */
export function checkSamples(caller: string, samples: Samples, atLeast = 1): void {
  if (samples.length < atLeast) {
    throw new RangeError(`${caller}: needs ${atLeast} or more samples, but got ${samples.length}.`);
  }
  for (let frame = 0; frame < samples.length; frame++) {
    if (!Number.isFinite(samples[frame])) {
      throw new RangeError(`${caller}: the sample at frame ${frame} is ${samples[frame]}.`);
    }
  }
}

export function checkSampleRate(caller: string, sampleRate: number): void {
  if (!(Number.isFinite(sampleRate) && sampleRate > 0)) {
    throw new RangeError(`${caller}: sampleRate must be a positive number, but got ${sampleRate}.`);
  }
}
