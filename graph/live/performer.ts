// All that runs on the audio thread, be that a worker or an AudioWorklet. It shares no memory: its
// host passes messages in and out, and asks it for blocks.
import { times } from '../lists.js';
import { Machine } from '../run/machine.js';
import { toFrames } from '../time.js';
import { Deck, type DeckFormat } from './deck.js';
import type { DeckCommand, DeckReport } from './deck-messages.js';
import { Feed, type FeedChunk } from './feed.js';
import { Meter, type Level } from './meter.js';
import { fadeCurve } from './strip.js';

// A bundle names its block nodes, so this thread must have the engine's own loaded.
import './knob.js';
import './polyphony.js';

export interface Performance extends DeckFormat {
  readonly volume: number;
  /** Samples are clipped to ± this: 1 for a device, and `Infinity` inside a Web Audio graph. */
  readonly ceiling: number;
  /** How many to play, which may be `Infinity`. */
  readonly frames: number;
  /** Whether time stands still while the feed is late. If not, late samples are dropped. */
  readonly waitsForFeed: boolean;
}

export type Command =
  | DeckCommand
  | FeedChunk
  | { readonly type: 'start' | 'stop' }
  | { readonly type: 'tap'; readonly isOn: boolean };

/** Comes about 30 times a second. */
export interface Progress {
  readonly type: 'progress';
  /** The frames computed so far, and `Date.now()` at that moment. */
  readonly position: number;
  readonly clock: number;
  /** Of each channel since the last report, before clipping. */
  readonly levels: readonly Level[];
  /** The same frames as they were heard, if the tap is on. */
  readonly heard?: readonly Float32Array[];
}

export type Report =
  | DeckReport
  | Progress
  /** The feed has begun to be late. */
  | { readonly type: 'starved'; readonly frame: number };

const REPORTS_A_SECOND = 30;
const STOP_SECONDS = 0.01;

export class Performer {
  hasStarted = false;
  isStopping = false;
  readonly #deck: Deck;
  readonly #feed = new Feed();
  readonly #meter: Meter;
  readonly #stopFrames: number;
  #endFrame: number;
  #isStarved = false;
  /** The blocks heard since the last report, while the tap is on. */
  #tapped: Float32Array[][] | undefined;

  constructor(
    private readonly performance: Performance,
    private readonly report: (report: Report) => void,
    machine = new Machine(),
  ) {
    this.#deck = new Deck(performance, report, machine);
    this.#meter = new Meter(performance.channels);
    this.#stopFrames = toFrames(STOP_SECONDS, performance.sampleRate);
    this.#endFrame = performance.frames;
  }

  get isOver(): boolean {
    return this.#deck.position >= this.#endFrame;
  }

  receive(command: Command): void {
    switch (command.type) {
      case 'start':
        this.hasStarted = true;
        return;
      case 'stop':
        return this.#stop();
      case 'tap':
        this.#tapped = command.isOn ? (this.#tapped ?? []) : undefined;
        return;
      case 'feed':
        return this.#feed.push(command);
      default:
        return this.#deck.receive(command);
    }
  }

  /** Writes the next `frames` frames, all within the ceiling, to the start of each array. */
  render(frames: number, into: readonly Float32Array[]): void {
    const { position } = this.#deck;
    const count = this.#framesToPlay(frames);
    for (const samples of into) samples.fill(0, count, frames);
    if (count === 0) return;

    this.#deck.pull(count, into);
    this.#feed.addTo(into, position, count);
    this.#applyVolume(into, position, count);
    this.#meter.hear(into, count);

    for (const samples of into) clip(samples, count, this.performance.ceiling);
    this.#tapped?.push(into.map((samples) => samples.slice(0, count)));
    if (this.isOver || this.#meter.frames * REPORTS_A_SECOND >= this.performance.sampleRate) {
      this.#reportProgress();
    }
  }

  /** Frees what it holds of a machine that others go on using. */
  close(): void {
    this.#deck.close();
  }

  #stop(): void {
    if (this.isStopping) return;
    this.isStopping = true;
    const { position } = this.#deck;
    const isSilent = position === 0 || (this.#isStarved && this.performance.waitsForFeed);
    this.#endFrame = Math.min(this.#endFrame, position + (isSilent ? 0 : this.#stopFrames));
  }

  #framesToPlay(frames: number): number {
    if (!this.hasStarted) return 0;
    const { position } = this.#deck;
    const count = Math.min(frames, this.#endFrame - position);
    const isStarved = !this.isStopping && !this.#feed.reaches(position + count);
    if (isStarved && !this.#isStarved) this.report({ type: 'starved', frame: position });
    this.#isStarved = isStarved;
    return isStarved && this.performance.waitsForFeed ? 0 : count;
  }

  #applyVolume(block: readonly Float32Array[], position: number, frames: number): void {
    const { volume } = this.performance;
    if (volume === 1 && !this.isStopping) return;
    for (let frame = 0; frame < frames; frame++) {
      const left = this.isStopping ? (this.#endFrame - position - frame) / this.#stopFrames : 1;
      for (const samples of block) samples[frame] *= volume * fadeCurve(left);
    }
  }

  #reportProgress(): void {
    const blocks = this.#tapped?.splice(0);
    this.report({
      type: 'progress',
      position: this.#deck.position,
      clock: Date.now(),
      levels: this.#meter.read(),
      heard: blocks && times(this.performance.channels, (channel) => joined(blocks, channel)),
    });
  }
}

/** NaN becomes 0. */
function clip(samples: Float32Array, frames: number, ceiling: number): void {
  for (let frame = 0; frame < frames; frame++) {
    samples[frame] = Math.max(-ceiling, Math.min(ceiling, samples[frame])) || 0;
  }
}

function joined(blocks: readonly Float32Array[][], channel: number): Float32Array {
  const whole = new Float32Array(blocks.reduce((frames, block) => frames + block[0].length, 0));
  let at = 0;
  for (const block of blocks) {
    whole.set(block[channel], at);
    at += block[channel].length;
  }
  return whole;
}
