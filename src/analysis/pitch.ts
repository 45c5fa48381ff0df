import { nextPowerOfTwo, realFft } from '../../nodes/common/fft.js';
import { checkSampleRate, checkSamples, type Samples } from './samples.js';
import { FEWEST_SAMPLES, spectrum } from './spectrum.js';

const LONGEST_STRETCH = 32_768;
/** A bright tone matches itself only close to its period, which whole frames would step over. */
const LAGS_PER_FRAME = 4;
/** Every multiple of the period matches too, so the first match this near the best one wins. */
const NEARLY_BEST = 0.95;
/** Below this match, less than half of the power repeats. */
const LEAST_MATCH = 0.5;
/** A partial 40 dB under the strongest is too easily disturbed to tune by. */
const WEAKEST_PARTIAL = 0.01;
/** How far from its place a partial is looked for: about a semitone. */
const SEARCH_WIDTH = 0.06;

/**
 * The fundamental frequency in Hz of the loudest stretch of a tone, even if the fundamental itself
 * is missing. Given ten steady periods it is within 0.01 cent. Silence and noise are an error.
 *
 * @example
 * pitch(render(saw(110), { duration: 1 }).getChannelData(0), 48000); // 110
 */
export function pitch(samples: Samples, sampleRate: number): number {
  checkSamples('pitch', samples, FEWEST_SAMPLES);
  checkSampleRate('pitch', sampleRate);
  const stretch = withoutOffset(loudestStretch(samples));
  const period = periodInFrames(stretch);
  if (period === undefined) {
    throw new RangeError('pitch: found none. The samples are silent, noisy or under two periods.');
  }
  return tuneByLowestPartial(stretch, sampleRate, sampleRate / period);
}

function loudestStretch(samples: Samples): Float64Array {
  const length = Math.min(samples.length, LONGEST_STRETCH);
  let loudestStart = 0;
  let gainedSinceLoudest = 0;
  for (let start = 1; start + length <= samples.length; start++) {
    gainedSinceLoudest += samples[start + length - 1] ** 2 - samples[start - 1] ** 2;
    if (gainedSinceLoudest > 0) [loudestStart, gainedSinceLoudest] = [start, 0];
  }
  return new Float64Array(length).map((_, frame) => samples[loudestStart + frame]);
}

function withoutOffset(samples: Float64Array): Float64Array {
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  return samples.map((sample) => sample - mean);
}

/** Picks among the peaks of the self-match, after McLeod and Wyvill's pitch method. */
function periodInFrames(samples: Float64Array): number | undefined {
  const match = selfMatch(samples);
  const firstDip = match.findIndex((value) => value < 0);
  if (firstDip < 0) return undefined;
  const peaks: Vertex[] = [];
  for (let lag = firstDip; lag < match.length - 1; lag++) {
    if (match[lag] > match[lag - 1] && match[lag] >= match[lag + 1]) {
      peaks.push(vertex(lag, match[lag - 1], match[lag], match[lag + 1]));
    }
  }
  const best = peaks.reduce((highest, { height }) => Math.max(highest, height), 0);
  if (best < LEAST_MATCH) return undefined;
  return peaks.find(({ height }) => height >= NEARLY_BEST * best)!.place / LAGS_PER_FRAME;
}

/** The samples' correlation with themselves, from −1 to 1, at lags up to half their length. */
function selfMatch(samples: Float64Array): Float64Array {
  const { length } = samples;
  const size = nextPowerOfTwo(1.5 * length);
  const padded = new Float64Array(size);
  padded.set(samples);
  const fine = realFft(size * LAGS_PER_FRAME);
  const bins = fine.createSpectrum();
  realFft(size).forward(padded, bins);
  for (let at = 0; at <= size; at += 2) {
    bins[at] = (at === size ? 0.5 : 1) * LAGS_PER_FRAME * (bins[at] ** 2 + bins[at + 1] ** 2);
    bins[at + 1] = 0;
  }
  const products = new Float64Array(fine.size);
  fine.inverse(bins, products);

  const energies = new Float64Array(length + 1);
  samples.forEach((sample, frame) => (energies[frame + 1] = energies[frame] + sample * sample));
  const energyBefore = (place: number): number => {
    const frame = Math.min(Math.floor(place), length - 1);
    return energies[frame] + (place - frame) * samples[frame] ** 2;
  };
  return products.subarray(0, (length * LAGS_PER_FRAME) / 2).map((product, step) => {
    const lag = step / LAGS_PER_FRAME;
    return (2 * product) / (energyBefore(length - lag) + energies[length] - energyBefore(lag));
  });
}

/** Not by the strongest partial, because those of a string are not quite harmonic. */
function tuneByLowestPartial(samples: Float64Array, sampleRate: number, roughHz: number): number {
  const size = 4 * nextPowerOfTwo(samples.length);
  const { amplitudes, binHz, spreadHz } = spectrum(samples, sampleRate, { size });
  if (roughHz < spreadHz) return roughHz; // Too few periods to tell the partials apart.
  const weakest = WEAKEST_PARTIAL * amplitudes.reduce((most, each) => Math.max(most, each));
  const reach = Math.ceil((SEARCH_WIDTH * roughHz) / binHz);
  for (let harmonic = 1; harmonic * roughHz < sampleRate / 2; harmonic++) {
    const first = Math.round((harmonic * roughHz) / binHz) - reach;
    const nearby = amplitudes.subarray(first, first + 2 * reach + 1);
    const top = nearby.reduce((best, each, bin) => (each > nearby[best] ? bin : best), 0);
    if (nearby[top] < weakest || top === 0 || top === nearby.length - 1) continue;
    // The window's main lobe is very nearly a Gaussian, whose logarithm is a parabola.
    const [before, at, after] = nearby.subarray(top - 1, top + 2).map(Math.log);
    return (vertex(first + top, before, at, after).place * binHz) / harmonic;
  }
  return roughHz;
}

interface Vertex {
  readonly place: number;
  readonly height: number;
}

/** The top of the parabola through three values one step apart, the middle one at `place`. */
function vertex(place: number, before: number, at: number, after: number): Vertex {
  const offset = (after - before) / (2 * (2 * at - before - after));
  return { place: place + offset, height: at + ((after - before) * offset) / 4 };
}
