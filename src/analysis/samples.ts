import { checkOne, is } from '../../graph/index.js';

/** One channel of audio. Every measurement works in float64, whatever holds the samples. */
export type Samples = ArrayLike<number>;

/** An `AudioBuffer` has a length too, but no samples at its indices. */
const isSamples = is.kind<Samples>(
  'an array of numbers, such as render(s).getChannelData(0)',
  (value) => typeof value === 'object' && 'length' in Object(value) && !('sampleRate' in value!),
);

/** A NaN would make every comparison with the result false, and so could pass a test unseen. */
export function checkSamples(caller: string, samples: Samples, atLeast = 1): void {
  checkOne(caller, 'samples', samples, isSamples);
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
  checkOne(caller, 'sampleRate', sampleRate, is.number({ above: 0, unit: 'Hz' }));
}
