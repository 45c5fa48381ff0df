import { BoundedCache } from '../../graph/cache.js';
import { PHASES, RESAMPLING_FILTER } from './sinc.js';
import { InputWindow, READ_AHEAD, type StreamOptions } from './stream.js';

export interface ResamplerOptions extends StreamOptions {
  readonly fromRate: number;
  readonly toRate: number;
  /**
   * The first output frame to give. The input must then begin at `firstInputFrame`. It may be as low
   * as `-ringingFrames(…)`.
   */
  readonly startFrame?: number;
}

/** The filter for one ratio: a row of `taps` weights for each phase, and one to close the frame. */
interface Polyphase {
  readonly taps: number;
  readonly phases: number;
  readonly weights: Float32Array;
}

/** Rates are rounded to a multiple of 2^−24 Hz, which makes any ratio a fraction. */
const STEPS_PER_HZ = 2 ** 24;
/** The filter's length grows with the ratio, so it needs a limit. */
const WIDEST_RATIO = 4096;
/** Each takes about 350 kB at most. */
const CACHED_FILTERS = 32;

/**
 * Band-limited conversion between two fixed rates. Output frame n lies at input frame
 * n·fromRate/toRate, kept as an exact fraction, so nothing drifts and a seek gives the very same
 * samples. Equal rates pass the input unchanged.
 */
export class Resampler {
  /** The input frame that the first `pull` must deliver: a little before the start, or 0. */
  readonly firstInputFrame: number;
  private readonly filter: Polyphase;
  private readonly input: InputWindow;
  /** The position moves by step/denominator frames, and lies remainder/denominator past a frame. */
  private readonly step: number;
  private readonly denominator: number;
  private remainder: number;
  /** How many frames must still be pulled before the filter's last tap is in the window. */
  private missing: number;

  constructor(options: ResamplerOptions) {
    const { fromRate, toRate, startFrame = 0 } = options;
    const ratio = fromRate / toRate;
    if (!(toRate >= 1 && ratio >= 1 / WIDEST_RATIO && ratio <= WIDEST_RATIO)) {
      throw new RangeError(
        `Cannot resample from ${fromRate} to ${toRate} Hz: the rates must be positive, ` +
          `and at most ${WIDEST_RATIO} times apart.`,
      );
    }
    const from = Math.round(fromRate * STEPS_PER_HZ);
    const to = Math.round(toRate * STEPS_PER_HZ);
    const common = greatestCommonDivisor(from, to);
    this.step = from / common;
    this.denominator = to / common;
    this.filter = cachedPolyphase(Math.max(1, ratio), this.step, this.denominator);

    const start = BigInt(startFrame) * BigInt(this.step);
    const divisor = BigInt(this.denominator);
    const remainder = ((start % divisor) + divisor) % divisor;
    const end = Number((start - remainder) / divisor) + this.filter.taps / 2 + 1;
    this.remainder = Number(remainder);
    this.firstInputFrame = Math.max(0, end - this.filter.taps);
    this.missing = end - this.firstInputFrame;
    this.input = new InputWindow(options, this.filter.taps + READ_AHEAD);
  }

  process(frames: number, outputs: readonly Float32Array[]): void {
    const { input, step, denominator } = this;
    const { taps, phases, weights } = this.filter;
    let { remainder, missing } = this;
    for (let frame = 0; frame < frames; frame++) {
      if (missing > 0) {
        input.advance(missing + READ_AHEAD);
        missing = -READ_AHEAD;
      }
      const first = (input.end + missing - taps) | 0;
      const phase = (remainder * phases) / denominator;
      const row = (Math.floor(phase) * taps) | 0;
      const between = phase - Math.floor(phase);
      for (let channel = 0; channel < input.channels.length; channel++) {
        const samples = input.channels[channel];
        let sum = 0;
        // One pass for a stored phase. Any other takes a second, to blend in the next row.
        for (let pass = 0; pass < (between === 0 ? 1 : 2); pass++) {
          let even = 0;
          let odd = 0;
          for (let at = first, tap = row + pass * taps; at < first + taps; at += 2, tap += 2) {
            even += samples[at] * weights[tap];
            odd += samples[at + 1] * weights[tap + 1];
          }
          sum += (even + odd) * (pass === 0 ? 1 - between : between);
        }
        outputs[channel][frame] = sum;
      }
      const moved = Math.floor((remainder + step) / denominator);
      remainder += step - moved * denominator;
      missing += moved;
    }
    this.remainder = remainder;
    this.missing = missing;
  }
}

/** For how many output frames the filter rings before an input's first frame, and after its last. */
export function ringingFrames(fromRate: number, toRate: number): number {
  if (fromRate === toRate) return 0;
  return Math.floor(RESAMPLING_FILTER.reach * Math.max(1, toRate / fromRate));
}

const filters = new BoundedCache<string, Polyphase>(CACHED_FILTERS);

function cachedPolyphase(stretch: number, step: number, denominator: number): Polyphase {
  if (step === denominator) return { taps: 2, phases: 1, weights: Float32Array.of(1, 0) };
  const phases = Math.min(denominator, Math.ceil(PHASES / stretch));
  return filters.get(`${stretch} ${phases}`, () => designPolyphase(stretch, phases));
}

/** Stretching the filter lowers its cutoff to the output's Nyquist. */
function designPolyphase(stretch: number, phases: number): Polyphase {
  const taps = 2 * Math.ceil(RESAMPLING_FILTER.reach * stretch);
  const weights = new Float32Array((phases + 1) * taps);
  // The filter is symmetric, which makes the whole table a palindrome.
  for (let index = 0; index < weights.length / 2; index++) {
    const distance = (index % taps) + 1 - taps / 2 - Math.floor(index / taps) / phases;
    weights[index] = RESAMPLING_FILTER.at(distance / stretch) / stretch;
    weights[weights.length - 1 - index] = weights[index];
  }
  return { taps, phases, weights };
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
