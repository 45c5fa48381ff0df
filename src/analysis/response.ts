import { checkOne, is } from '../../graph/index.js';
import { gainToDb } from './level.js';
import { checkSampleRate, checkSamples, type Samples } from './samples.js';

export interface ResponsePoint {
  readonly frequency: number;
  readonly gain: number;
  readonly gainDb: number;
  /** In radians, from −π to π. A delay is negative. */
  readonly phase: number;
}

/**
 * The gain and phase of a linear system at each frequency in Hz, from its impulse response, which
 * must have died away. It is the exact sum Σ h[n]·e^(−iωn), with no window and no bins.
 *
 * @example
 * const impulse = fromBuffer([1], 48000);
 * const response = render(impulse.append(silence(1)).lpf(1000), { duration: 1 }).getChannelData(0);
 * frequencyResponse(response, 48000, [1000])[0].gainDb; // −3
 */
export function frequencyResponse(
  impulseResponse: Samples,
  sampleRate: number,
  frequencies: readonly number[],
): ResponsePoint[] {
  checkSamples('frequencyResponse', impulseResponse);
  checkSampleRate('frequencyResponse', sampleRate);
  checkOne('frequencyResponse', 'frequencies', frequencies, is.array);
  return frequencies.map((frequency) => {
    if (!(frequency >= 0 && frequency <= sampleRate / 2)) {
      throw new RangeError(
        `frequencyResponse: a frequency must be from 0 to ${sampleRate / 2} Hz, but got ${frequency}.`,
      );
    }
    const cosine = Math.cos((2 * Math.PI * frequency) / sampleRate);
    const sine = Math.sin((2 * Math.PI * frequency) / sampleRate);
    let real = 0;
    let imaginary = 0;
    // Horner's rule in e^(−iω).
    for (let frame = impulseResponse.length - 1; frame >= 0; frame--) {
      const turnedReal = real * cosine + imaginary * sine;
      imaginary = imaginary * cosine - real * sine;
      real = turnedReal + impulseResponse[frame];
    }
    const gain = Math.hypot(real, imaginary);
    return { frequency, gain, gainDb: gainToDb(gain), phase: Math.atan2(imaginary, real) };
  });
}
