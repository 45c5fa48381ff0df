import { createChannels } from '../../frames.js';
import { times } from '../../lists.js';
import type { Playing, Stream } from '../../run/stream.js';
import { fadeCurve } from '../fader.js';
import { lineOf, type PlayingNode, type Recording } from './state.js';

/** Delay lines are blended after each run of this length, which is 64 frames at 48 kHz. */
const RUN_SECONDS = 1 / 750;

/** A longer recording would hold the edit up, and this is enough to take the edge off a step. */
export const MOST_RECORDED_SECONDS = 0.02;

export const runFramesAt = (sampleRate: number): number => Math.ceil(RUN_SECONDS * sampleRate);

/** The frames, counted from a saved state, at which its lines are to be recorded for a fade. */
export function recordingSteps(fadeFrames: number, sampleRate: number): number[] {
  const runFrames = runFramesAt(sampleRate);
  const frames = Math.min(fadeFrames, MOST_RECORDED_SECONDS * sampleRate);
  return times(Math.floor(frames / runFrames), (run) => (run + 1) * runFrames);
}

/** A line keeps a few frames more than its delay, to interpolate. */
export const LINE_MARGIN_FRAMES = 8;

/** A node of the new graph that has delay lines. With no `old` one, its lines began empty. */
interface FadeFromNode {
  readonly fresh: PlayingNode;
  readonly old?: PlayingNode;
  /** How far the old voice's frames are ahead of the same frames of the new one. */
  readonly offset: number;
  /** Lines that keep no more than this are left alone: they were filled before the fade began. */
  readonly filledFrames: number;
  /** The frame of the new voice up to which its lines have been blended. */
  reached: number;
}

/** One whose old node is on another thread, or out of step with it. */
interface FadeFromRecording extends Pick<FadeFromNode, 'fresh' | 'reached'> {
  readonly recorded: Recording;
  /** The frame of the new voice at which the recordings begin. */
  readonly start: number;
}

export type LineFade = FadeFromNode | FadeFromRecording;

/**
 * A short line behind a new look-ahead is read before its old node has caught up, so it cannot be
 * blended. Its step has passed after so many frames.
 */
export function framesToHold(
  fades: readonly LineFade[],
  aheadFrames: number,
  sampleRate: number,
): number {
  const frames = aheadFrames + runFramesAt(sampleRate) + LINE_MARGIN_FRAMES;
  const hasShortLine = ({ fresh: { task, member } }: LineFade): boolean =>
    task.task.members[member].lineFrames.some((kept) => kept <= frames);
  return aheadFrames > 0 && fades.some(hasShortLine) ? frames : 0;
}

/**
 * Passes from an old sound, or from silence, to the stream that continues it. What the two write into
 * their delay lines is crossfaded as well, or a step that is hidden now would come back as an echo.
 */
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
      for (const fade of this.lines) {
        if ('recorded' in fade) this.#blendRecorded(fade);
        else this.#blendLines(fade, count);
      }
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

  #blendRecorded(fade: FadeFromRecording): void {
    const { fresh, recorded, start, reached } = fade;
    const end = (fade.reached = fresh.voice.position);
    if (!fresh.task.record || fresh.task.isPaused) return;
    const { floats } = this.stream.runtime.machine.memory;
    recorded.forEach((samples, line) => {
      const { head, kept } = lineOf(fresh, line);
      if (kept <= this.#gains.length + LINE_MARGIN_FRAMES) return;
      const last = Math.min(end, start + samples.length);
      for (let frame = Math.max(reached, end - kept); frame < last; frame++) {
        const gain = fadeCurve((frame - start + 1) / samples.length);
        const at = head - end + frame;
        floats[at] = blend(samples[frame - start], floats[at], gain);
      }
    });
  }

  #blendLines(fade: FadeFromNode, runFrames: number): void {
    const { fresh, old, offset, filledFrames } = fade;
    // A sleeping node's lines hold one value throughout.
    const lead = old && !old.task.isPaused ? old.voice.position - offset - fresh.voice.position : 0;
    // Behind a new look-ahead, the latest frames must wait until the old node has them too.
    const lag = Math.max(0, -lead);
    const due = fresh.voice.position - fade.reached;
    fade.reached = Math.max(fade.reached, fresh.voice.position - lag);
    if (!fresh.task.record || fresh.task.isPaused || old?.task.isFinished) return;
    const { floats } = this.stream.runtime.machine.memory;
    for (let line = 0; line < fresh.task.layout.members[fresh.member].lines.length; line++) {
      const to = lineOf(fresh, line);
      const from = old?.task.record ? lineOf(old, line) : undefined;
      // A short line has been read again by now, and blending the rest of it would make a step.
      if (to.kept <= Math.max(filledFrames, lag + this.#gains.length + LINE_MARGIN_FRAMES)) {
        continue;
      }
      const oldest = Math.min(due, to.kept, from ? from.kept - lead : Infinity);
      for (let age = lag + 1; age <= oldest; age++) {
        const before = from ? floats[from.head - lead - age] : 0;
        const gain = this.#gains[Math.max(0, runFrames + lag - age)];
        floats[to.head - age] = blend(before, floats[to.head - age], gain);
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

/** Written so that equal samples come through exactly. */
function blend(old: number, fresh: number, gain: number): number {
  return fresh + (1 - gain) * (old - fresh);
}
