import {
  check,
  checkOptions,
  commonChannels,
  downmix,
  formatCount,
  is,
  MOST_RENDERED_SAMPLES,
  named,
  score,
  toFrames,
  type Param,
  type ScoreEvent,
  type Signal,
} from '../graph/index.js';
import { mul } from '../nodes/arithmetic/multiply.js';
import { breakpointsOf } from '../nodes/envelopes/breakpoints.js';
import { renditionOf } from './sinks/sound.js';

/**
 * A list of synths, each shaped by an envelope and placed in time. Every sink takes one. Unlike a
 * signal it can change, and a render plays what it held when that render began.
 *
 * Iterating gives one mono `Float32Array` for each stretch between consecutive envelope
 * breakpoints, from time 0 on.
 *
 * @example
 * const schedule = new AudioSchedule();
 * const swell = envelope(0, [line, 0.1, 0.5], [line, 0.4, 0]);
 * schedule.push(sinosc(1, 440), 0, swell).push(sinosc(1, 660), 0.25, swell);
 * render(schedule);
 */
export class AudioSchedule implements Iterable<Float32Array> {
  /** In Hz: the rate at which it is iterated, and which it prefers in a sink. */
  readonly sampleRate: number;
  #notes: (ScoreEvent & { readonly env: Signal })[] = [];
  /** The note whose channel count all the others must share, unless they are mono. */
  #widest: Signal | undefined;

  /** @param options `sampleRate` defaults to 44,100. */
  constructor(options?: { sampleRate?: number }) {
    const rules = { sampleRate: is.sampleRate.or(44_100) };
    this.sampleRate = checkOptions('AudioSchedule', options, rules).sampleRate;
  }

  /** In seconds, to the end of the last sound. */
  get duration(): number {
    return this.#notes.reduce((end, { time, signal }) => Math.max(end, time + signal.duration), 0);
  }

  /** Plays `mul(synth, env)` from `start` seconds on. Returns the schedule. */
  push(synth: Param, start: number, env: Signal): this {
    const name = 'AudioSchedule.push';
    check(name, { synth, start, env }, { synth: is.param(), start: is.seconds, env: is.signal });
    const signal = named(name, () => mul(synth, env));
    if (commonChannels(name, [this.#widest, signal]) === signal.channels) this.#widest = signal;
    this.#notes.push({ time: start, signal, env });
    return this;
  }

  /** Removes all that was pushed. */
  clear(): void {
    this.#notes = [];
    this.#widest = undefined;
  }

  /** What it holds now, as a signal, which later changes do not reach. */
  toSignal(): Signal {
    return score('AudioSchedule', this.#notes, { preferredRate: this.sampleRate });
  }

  *[Symbol.iterator](): Generator<Float32Array, void> {
    const { sampleRate } = this;
    const ends = this.#breakpointFrames();
    const stream = renditionOf('AudioSchedule', downmix(this.toSignal()), { sampleRate }).open();
    try {
      for (const end of ends) {
        const frames = end - stream.position;
        if (frames > MOST_RENDERED_SAMPLES) {
          const size = frames === Infinity ? 'is endless' : `has ${formatCount(frames)} frames`;
          throw new RangeError(
            `AudioSchedule: the stretch from ${stream.position / sampleRate} s ${size}, so it fits no array. Use chunks`,
          );
        }
        const samples = new Float32Array(frames);
        stream.pull(frames, [samples]);
        yield samples;
      }
    } finally {
      stream.close();
    }
  }

  /** Every frame after 0 where an envelope starts, turns or ends, in order. */
  #breakpointFrames(): number[] {
    const frames = this.#notes.flatMap(({ time, signal: { duration }, env }) =>
      [0, ...breakpointsOf(env).filter((at) => at < duration), duration].map((at) =>
        toFrames(time + at, this.sampleRate),
      ),
    );
    return [...new Set(frames)].filter((frame) => frame > 0).sort((a, b) => a - b);
  }
}
