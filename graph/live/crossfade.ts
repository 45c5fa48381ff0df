import { createChannels } from '../frames.js';
import type { Playing, Stream } from '../run/stream.js';
import { framesInBoth, headOf, type Line, type LinePair } from './node-state.js';
import { fadeCurve } from './strip.js';

/** Delay lines are blended after each run of this many frames, before most are read again. */
const RUN_FRAMES = 64;

const isRunning = ({ voice, until }: Line): boolean =>
  !voice.isReleased && voice.position <= until && voice.start + voice.position < voice.to;

/**
 * Passes from an old sound to the stream that continues it. What the two write into their delay
 * lines is crossfaded as well, or a step that is hidden now would come back as an echo.
 */
export class Crossfade implements Playing {
  readonly channels: number;
  readonly #oldRun: Float32Array[];
  readonly #newRun: Float32Array[];
  readonly #gains = new Float32Array(RUN_FRAMES);
  #old: Playing | undefined;
  #elapsed = 0;

  constructor(
    old: Playing,
    readonly stream: Stream,
    private readonly fadeFrames: number,
    private lines: readonly LinePair[],
  ) {
    this.channels = stream.channels;
    this.#old = old;
    this.#oldRun = createChannels(this.channels, RUN_FRAMES);
    this.#newRun = createChannels(this.channels, RUN_FRAMES);
  }

  get frames(): number {
    return Math.max(this.stream.frames, this.#old?.frames ?? 0);
  }

  pull(frames: number, into: readonly Float32Array[]): void {
    let at = 0;
    while (this.#old && at < frames) {
      const left = Math.min(frames - at, this.fadeFrames - this.#elapsed);
      const count = Math.min(left, RUN_FRAMES, this.stream.stage.blockFrames);
      // The new one goes first, and so decides how far a block node that they share advances.
      this.stream.pull(count, this.#newRun);
      this.#old.pull(count, this.#oldRun);
      for (let frame = 0; frame < count; frame++) {
        this.#gains[frame] = fadeCurve(++this.#elapsed / this.fadeFrames);
      }
      this.#blendOutputs(count, into, at);
      this.#blendLines(count);
      at += count;
      if (this.#elapsed === this.fadeFrames) this.#dropOld();
    }
    this.stream.pull(frames - at, into, at);
  }

  close(): void {
    this.#dropOld();
    this.stream.close();
  }

  #dropOld(): void {
    this.#old?.close();
    this.#old = undefined;
    this.lines = [];
  }

  #blendOutputs(count: number, into: readonly Float32Array[], at: number): void {
    for (let channel = 0; channel < this.channels; channel++) {
      const old = this.#oldRun[channel];
      const fresh = this.#newRun[channel];
      for (let frame = 0; frame < count; frame++) {
        into[channel][at + frame] = blend(old[frame], fresh[frame], this.#gains[frame]);
      }
    }
  }

  #blendLines(count: number): void {
    const { memory } = this.stream.stage.machine;
    const { floats } = memory;
    for (const pair of this.lines) {
      if (!pair.every(isRunning)) continue;
      const old = headOf(memory, pair[0]) - count;
      const fresh = headOf(memory, pair[1]) - count;
      const first = Math.max(0, count - framesInBoth(memory, pair));
      for (let frame = first; frame < count; frame++) {
        const gain = this.#gains[frame];
        floats[fresh + frame] = blend(floats[old + frame], floats[fresh + frame], gain);
      }
    }
  }
}

/** Written so that equal samples come through exactly. */
function blend(old: number, fresh: number, gain: number): number {
  return fresh + (1 - gain) * (old - fresh);
}
