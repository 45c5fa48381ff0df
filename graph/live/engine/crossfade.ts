import { createChannels } from '../../frames.js';
import type { Playing, Stream } from '../../run/stream.js';
import { blend, fadeCurve } from '../fader.js';
import { blendLines, runFramesAt, type LineFade } from './line-fades.js';
import type { Recording } from './state.js';

/** Passes from an old sound, or from silence, to the stream that continues it, in its delay lines too. */
export class Crossfade implements Playing {
  readonly channels: number;
  readonly #oldRun: Float32Array[];
  readonly #newRun: Float32Array[];
  readonly #gains: Float32Array;
  readonly #fadesOutput: boolean;
  readonly #recording: Recording | undefined;
  #old: Playing | undefined;
  #elapsed = 0;
  /** The output begins to fade only after so many frames, and ends its fade on time. */
  #heldFrames = 0;

  /** @param from With `'itself'` only the lines are crossfaded. */
  constructor(
    from: Playing | Recording | 'silence' | 'itself',
    readonly stream: Stream,
    private readonly fadeFrames: number,
    private readonly lines: LineFade[] = [],
    private onDone?: () => void,
  ) {
    this.channels = stream.channels;
    this.#recording = Array.isArray(from) ? from : undefined;
    this.#fadesOutput = from !== 'itself';
    this.#old = typeof from === 'string' || Array.isArray(from) ? undefined : from;
    const { blockFrames, program } = stream.runtime;
    const runFrames = Math.min(blockFrames, runFramesAt(program.sampleRate));
    this.#gains = new Float32Array(runFrames);
    this.#oldRun = createChannels(this.channels, this.#gains.length);
    this.#newRun = createChannels(this.channels, this.#gains.length);
  }

  holdOutput(frames: number): this {
    this.#heldFrames = frames;
    return this;
  }

  get isChanging(): boolean {
    return this.#elapsed < this.fadeFrames;
  }

  get frames(): number {
    const fadeEnd = this.stream.position + this.fadeFrames - this.#elapsed;
    return Math.max(this.stream.frames, Math.min(fadeEnd, this.#old?.frames ?? 0));
  }

  pull(frames: number, into: readonly Float32Array[]): void {
    let at = 0;
    while (this.#elapsed < this.fadeFrames && at < frames) {
      const left = Math.min(frames - at, this.fadeFrames - this.#elapsed);
      const count = Math.min(left, this.#gains.length);
      // The old one goes first, so that its lines are there for any crossfade inside the new one.
      this.#old?.pull(count, this.#oldRun);
      this.stream.pull(count, this.#newRun);
      for (let frame = 0; frame < count; frame++) {
        this.#gains[frame] = fadeCurve(++this.#elapsed / this.fadeFrames);
      }
      this.#blendOutputs(count, into, at);
      for (const fade of this.lines) blendLines(fade, this.#gains, count);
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
    this.lines.length = 0;
    this.onDone?.();
    this.onDone = undefined;
  }

  #blendOutputs(count: number, into: readonly Float32Array[], at: number): void {
    const [held, first] = [this.#heldFrames, this.#elapsed - count + 1];
    const gainAt = (frame: number): number =>
      held
        ? fadeCurve(Math.max(0, first + frame - held) / (this.fadeFrames - held))
        : this.#gains[frame];
    for (let channel = 0; channel < this.channels; channel++) {
      const fresh = this.#newRun[channel];
      const old = this.#fadesOutput ? this.#oldRun[channel] : fresh;
      if (this.#recording) fadeFrom(this.#recording[channel], first - 1, fresh, count, old);
      for (let frame = 0; frame < count; frame++) {
        into[channel][at + frame] = blend(old[frame], fresh[frame], gainAt(frame));
      }
    }
  }
}

/** Writes a run of the fade from a recording to `fresh`, which lasts as long as the recording does. */
function fadeFrom(
  recorded: readonly number[],
  start: number,
  fresh: Float32Array,
  count: number,
  into: Float32Array,
): void {
  for (let frame = 0, at = start; frame < count; frame++, at++) {
    into[frame] =
      at < recorded.length
        ? blend(recorded[at], fresh[frame], fadeCurve((at + 1) / recorded.length))
        : fresh[frame];
  }
}
