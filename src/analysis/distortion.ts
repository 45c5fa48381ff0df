import { pitch } from './pitch.js';
import { checkSampleRate, checkSamples, type Samples } from './samples.js';
import { FEWEST_SAMPLES, spectrum } from './spectrum.js';

const HIGHEST_AUDIBLE_HZ = 20_000;

/**
 * Total harmonic distortion in dB: the power of the harmonics from the second up to Nyquist, over
 * that of the fundamental. −40 dB is 1%. The fundamental is measured unless it is given.
 *
 * @example
 * const samples = render(sinosc(1, 440).tanh(), { duration: 1 }).getChannelData(0);
 * thd(samples, 48000); // about −23
 */
export function thd(samples: Samples, sampleRate: number, fundamentalHz?: number): number {
  const { fundamental, overtones } = splitPower('thd', samples, sampleRate, fundamentalHz);
  return 10 * Math.log10(overtones / fundamental);
}

/**
 * Aliasing in dB: the power below 20 kHz that is off the harmonics, over the power on them. Noise
 * counts too, and DC does not. An alias that lands on a harmonic cannot be seen, so choose a
 * fundamental that does not divide the sample rate. It is measured unless it is given.
 *
 * @example
 * const samples = render(saw(1234), { duration: 1 }).getChannelData(0);
 * aliasing(samples, 48000); // below −100
 */
export function aliasing(samples: Samples, sampleRate: number, fundamentalHz?: number): number {
  const power = splitPower('aliasing', samples, sampleRate, fundamentalHz, HIGHEST_AUDIBLE_HZ);
  return 10 * Math.log10(power.between / (power.fundamental + power.overtones));
}

function splitPower(
  caller: string,
  samples: Samples,
  sampleRate: number,
  givenHz: number | undefined,
  highestHz = Infinity,
): Record<'fundamental' | 'overtones' | 'between', number> {
  checkSamples(caller, samples, FEWEST_SAMPLES);
  checkSampleRate(caller, sampleRate);
  const fundamentalHz = givenHz ?? pitch(samples, sampleRate);
  const { powers, frequencies, spreadHz } = spectrum(samples, sampleRate);
  const topHz = Math.min(highestHz, sampleRate / 2);
  // Any lower, and the harmonics' lobes would cover over two thirds of the spectrum.
  const lowestHz = 3 * spreadHz;
  if (!(fundamentalHz >= lowestHz && fundamentalHz < topHz)) {
    throw new RangeError(
      `${caller}: with ${samples.length} samples the fundamental must lie between ` +
        `${lowestHz.toFixed(1)} and ${topHz} Hz, but it is ${fundamentalHz}.`,
    );
  }
  const split = { fundamental: 0, overtones: 0, between: 0 };
  for (let bin = 0; frequencies[bin] <= topHz; bin++) {
    const harmonic = Math.round(frequencies[bin] / fundamentalHz);
    const distanceHz = Math.abs(frequencies[bin] - harmonic * fundamentalHz);
    if (distanceHz > spreadHz) split.between += powers[bin];
    else if (harmonic === 1) split.fundamental += powers[bin];
    else if (harmonic > 1) split.overtones += powers[bin];
  }
  if (split.fundamental + split.overtones === 0) {
    throw new RangeError(`${caller}: the samples are silent.`);
  }
  return split;
}
