import type { Source } from '../build/block.js';
import { BLOCK_FRAMES, BUFFER_BYTES } from '../emit/record.js';
import { times } from '../lists.js';
import type { Playable } from '../plan/plan.js';
import { scoreOfCues } from '../plan/scores.js';
import { toFrames } from '../time.js';
import { Scheduler } from './scheduler.js';
import type { Stage } from './stage.js';

/** A stream, or a crossfade from one stream to the next. */
export interface Playing extends Source {
  /** The stream that will remain. */
  readonly stream: Stream;
}

/** A signal as it plays. Sinks and block nodes pull frames from one of these. */
export class Stream implements Playing {
  readonly stream: Stream = this;
  readonly channels: number;
  readonly frames: number;
  readonly scheduler: Scheduler;
  readonly #outputs: number[];
  #buffers: number;

  constructor(
    readonly stage: Stage,
    playable: Playable,
    /** The next frame to be pulled. */
    public position = 0,
    private readonly onClose?: () => void,
  ) {
    const cue = { ...playable, time: 0, extraFrames: 0, abuts: false, gain: 1, height: 0 };
    this.channels = playable.channels;
    this.frames = toFrames(playable.duration, stage.program.sampleRate);
    const score = { ...scoreOfCues([cue]), cutAt: playable.duration };
    this.scheduler = new Scheduler(stage, score, position);
    this.#outputs = times(this.channels, (channel) => channel);
    this.#buffers = stage.machine.memory.allocate(this.channels * BUFFER_BYTES);
  }

  /** Writes the next `frames` frames into each array, from the place `at` on. */
  pull(frames: number, into: readonly Float32Array[], at = 0): void {
    const { machine, blockFrames } = this.stage;
    const { memory, blockLoop } = machine;
    const end = at + frames;
    while (at < end) {
      const count = Math.min(blockFrames, end - at);
      const { depth } = blockLoop;
      this.scheduler.queue(this.position, count, this.#buffers, this.#outputs);
      blockLoop.runDownTo(depth);
      for (let channel = 0; channel < this.channels; channel++) {
        const block = memory.block(this.#buffers + channel * BUFFER_BYTES);
        const samples = into[channel];
        if (count === BLOCK_FRAMES) samples.set(block, at);
        else for (let frame = 0; frame < count; frame++) samples[at + frame] = block[frame];
      }
      this.position += count;
      at += count;
    }
  }

  close(): void {
    if (!this.#buffers) return;
    this.stage.machine.memory.free(this.#buffers, this.channels * BUFFER_BYTES);
    this.#buffers = 0;
    this.scheduler.close();
    this.onClose?.();
  }
}
