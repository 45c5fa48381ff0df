import { checkSamples, type Samples } from './samples.js';

/**
 * The root of the mean square, as a linear amplitude: 1/√2 for a full-scale sine.
 *
 * @example
 * rms(render(sinosc(1, 440), { duration: 1 }).getChannelData(0)); // 0.7071
 */
export function rms(samples: Samples): number {
  checkSamples('rms', samples);
  let energy = 0;
  for (let frame = 0; frame < samples.length; frame++) energy += samples[frame] ** 2;
  return Math.sqrt(energy / samples.length);
}

/**
 * The largest absolute difference between neighbouring samples, which is how a click shows.
 *
 * @example
 * largestStep(render(sinosc(1, 220), { duration: 1 }).getChannelData(0)); // 0.0288
 */
export function largestStep(samples: Samples): number {
  checkSamples('largestStep', samples);
  let largest = 0;
  for (let frame = 1; frame < samples.length; frame++) {
    largest = Math.max(largest, Math.abs(samples[frame] - samples[frame - 1]));
  }
  return largest;
}

/** A linear amplitude in dB. Silence is −Infinity. */
export function gainToDb(gain: number): number {
  return 20 * Math.log10(gain);
}
