import { checkOptions, is } from '../../graph/index.js';
import { isPowerOfTwo, nextPowerOfTwo, realFft } from '../../nodes/common/fft.js';
import { kaiserWindow } from '../../nodes/common/windows.js';
import { checkSampleRate, checkSamples, type Samples } from './samples.js';

/** Puts the window's side lobes at −155 dB, below the rounding of 32-bit samples. */
const KAISER_BETA = 20;
/** From the middle of the window's main lobe to its first zero, in cycles a window. */
const LOBE_CYCLES = Math.hypot(1, KAISER_BETA / Math.PI);
const DEFAULT_SIZE = 65_536;
/** In fewer samples, one main lobe is wider than the whole spectrum. */
export const FEWEST_SAMPLES = 32;

export interface Spectrum {
  /** The frequency of each bin in Hz, from 0 to Nyquist. */
  readonly frequencies: Float64Array;
  /** The linear amplitude in each bin. A sine reads its own, or up to 0.5 dB less between bins. */
  readonly amplitudes: Float64Array;
  /** Each bin's share of the mean square. */
  readonly powers: Float64Array;
  readonly binHz: number;
  /** How far a steady tone spreads to each side. Tones twice this far apart do not touch. */
  readonly spreadHz: number;
  /** The mean square of all that lies between two frequencies. */
  powerBetween(lowHz: number, highHz: number): number;
  /** The amplitude of a steady tone at this frequency, exact also between bins. */
  amplitudeAt(hz: number): number;
}

/**
 * The spectrum under a Kaiser window with β = 20. `size` is the number of points, a power of two:
 * by default enough for all the samples, up to 65,536. Fewer samples are padded with zeros, and
 * more are averaged over windows that overlap by at least half.
 *
 * @example
 * const samples = render(sinosc(0.5, 440), { duration: 1 }).getChannelData(0);
 * spectrum(samples, 48000).amplitudeAt(440); // 0.5
 */
export function spectrum(
  samples: Samples,
  sampleRate: number,
  options?: { size?: number },
): Spectrum {
  checkSamples('spectrum', samples, FEWEST_SAMPLES);
  checkSampleRate('spectrum', sampleRate);
  const { size } = checkOptions('spectrum', options, {
    size: is.integer().or(Math.min(DEFAULT_SIZE, nextPowerOfTwo(samples.length))),
  });
  if (size < FEWEST_SAMPLES || !isPowerOfTwo(size)) {
    throw new RangeError(
      `spectrum: size must be a power of two from ${FEWEST_SAMPLES} up, but got ${size}.`,
    );
  }
  const window = kaiserWindow(Math.min(size, samples.length), KAISER_BETA);
  const windowSum = window.reduce((sum, weight) => sum + weight, 0);
  const windowEnergy = window.reduce((sum, weight) => sum + weight * weight, 0);
  const squares = meanSquaredBins(samples, window, size);
  // Every bin but the first and the last has a twin at the negative frequency.
  const sides = (bin: number): number => (bin === 0 || bin === size / 2 ? 1 : 2);
  const powers = squares.map((square, bin) => (sides(bin) * square) / (size * windowEnergy));
  const binHz = sampleRate / size;
  const spreadHz = (LOBE_CYCLES * sampleRate) / window.length;

  const powerBetween = (lowHz: number, highHz: number): number =>
    powers
      .subarray(Math.max(0, Math.ceil(lowHz / binHz)), Math.max(0, Math.floor(highHz / binHz) + 1))
      .reduce((sum, power) => sum + power, 0);

  return {
    frequencies: squares.map((_, bin) => bin * binHz),
    amplitudes: squares.map((square, bin) => (sides(bin) * Math.sqrt(square)) / windowSum),
    powers,
    binHz,
    spreadHz,
    powerBetween,
    amplitudeAt: (hz) => Math.sqrt(sides(hz / binHz) * powerBetween(hz - spreadHz, hz + spreadHz)),
  };
}

/** |X[k]|², averaged over windows spaced evenly from the first sample to the last. */
function meanSquaredBins(samples: Samples, window: Float64Array, size: number): Float64Array {
  const fft = realFft(size);
  const windowed = new Float64Array(size);
  const bins = fft.createSpectrum();
  const squares = new Float64Array(size / 2 + 1);
  const lastStart = samples.length - window.length;
  const hops = Math.ceil((2 * lastStart) / window.length);
  for (let hop = 0; hop <= hops; hop++) {
    const start = hop === 0 ? 0 : Math.round((hop * lastStart) / hops);
    window.forEach((weight, frame) => (windowed[frame] = weight * samples[start + frame]));
    fft.forward(windowed, bins);
    for (let bin = 0; bin < squares.length; bin++) {
      squares[bin] += (bins[2 * bin] ** 2 + bins[2 * bin + 1] ** 2) / (hops + 1);
    }
  }
  return squares;
}
