import { InputWindow, type StreamOptions } from '../common/input-window.js';
import { dotProducts, MOST_READINGS, Readings } from './dot-products.js';
import { polyphaseFor, type Polyphase } from './polyphase.js';
import { RESAMPLING_FILTER, type SincFilter } from './sinc.js';

export interface ResamplerOptions extends StreamOptions {
  readonly fromRate: number;
  readonly toRate: number;
  /**
   * The first output frame to give. The input must then begin at `firstInputFrame`. It may be as
   * low as `-ringingFrames(…)`.
   */
  readonly startFrame?: number;
  readonly filter?: SincFilter;
}

/** Rates are rounded to a multiple of 2^−24 Hz, which makes any ratio a fraction. */
const STEPS_PER_HZ = 2 ** 24;
/** The filter's length grows with the ratio, so it needs a limit. */
const HIGHEST_RATIO = 4096;
/** How far the filter may move over the input in one piece of work. */
const PIECE_FRAMES = 512;

/**
 * Band-limited conversion between two fixed rates. Output frame n lies at input frame
 * n·fromRate/toRate, kept as an exact fraction, so nothing drifts and a seek gives the very same
 * samples.
 */
export class Resampler {
  /** The input frame that the first `pull` must deliver: a little before the start, or 0. */
  readonly firstInputFrame: number;
  private readonly filter: Polyphase;
  private readonly input: InputWindow;
  private readonly readings = new Readings();
  /** The position moves by step/denominator frames, and lies remainder/denominator past a frame. */
  private readonly step: number;
  private readonly denominator: number;
  private remainder: number;
  /** How many frames must still be pulled before the filter's last tap is in the window. */
  private missing: number;

  constructor(options: ResamplerOptions) {
    const { fromRate, toRate, startFrame = 0, filter = RESAMPLING_FILTER } = options;
    const ratio = fromRate / toRate;
    if (!(ratio > 0 && ratio <= HIGHEST_RATIO)) {
      throw new RangeError(
        `Cannot resample from ${fromRate} to ${toRate} Hz: the rates must be positive, ` +
          `and the first at most ${HIGHEST_RATIO} times the second`,
      );
    }
    const from = Math.round(fromRate * STEPS_PER_HZ);
    const to = Math.round(toRate * STEPS_PER_HZ);
    const common = greatestCommonDivisor(from, to);
    this.step = from / common;
    this.denominator = to / common;
    this.filter = polyphaseFor(filter, ratio, this.denominator);

    const start = BigInt(startFrame) * BigInt(this.step);
    const divisor = BigInt(this.denominator);
    const remainder = ((start % divisor) + divisor) % divisor;
    const end = Number((start - remainder) / divisor) + this.filter.taps / 2 + 1;
    this.remainder = Number(remainder);
    this.firstInputFrame = Math.max(0, end - this.filter.taps);
    this.missing = end - this.firstInputFrame;
    this.input = new InputWindow(options, this.filter.taps + PIECE_FRAMES);
  }

  process(frames: number, outputs: readonly Float32Array[]): void {
    const { input, filter, readings } = this;
    for (let done = 0; done < frames; done += readings.count) {
      const moved = this.locate(Math.min(frames - done, MOST_READINGS));
      const last = readings.firsts[readings.count - 1];
      input.advance(this.missing + last);
      this.missing = moved - last;
      const from = input.end - last - filter.taps;
      for (let channel = 0; channel < input.channels.length; channel++) {
        dotProducts(filter, readings, input.channels[channel], from, outputs[channel], done);
      }
    }
  }

  /** Fills the readings for up to this many frames. Returns how many input frames that moves on. */
  private locate(frames: number): number {
    const { step, denominator, readings } = this;
    const { firsts, rows, betweens } = readings;
    const { phases } = this.filter;
    const part = step % denominator;
    const whole = ((step - part) / denominator) | 0;
    let { remainder } = this;
    let moved = 0;
    let frame = 0;
    for (; frame < frames && moved <= PIECE_FRAMES; frame++) {
      const phase = (remainder * phases) / denominator;
      firsts[frame] = moved;
      rows[frame] = phase;
      betweens[frame] = phase - (phase | 0);
      remainder += part;
      // A number, not a branch, which the processor could not predict.
      const carry = +(remainder >= denominator);
      remainder -= carry * denominator;
      moved += whole + carry;
    }
    readings.count = frame;
    this.remainder = remainder;
    return moved;
  }
}

/** For how many output frames the filter rings before an input, and again after it. */
export function ringingFrames(fromRate: number, toRate: number): number {
  if (fromRate === toRate) return 0;
  return Math.floor(RESAMPLING_FILTER.reach * Math.max(1, toRate / fromRate));
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
