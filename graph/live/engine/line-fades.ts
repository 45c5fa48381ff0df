// Crossfades what two versions of a node write into their delay lines. Otherwise a step that is
// hidden now would come back as an echo.
import { times } from '../../lists.js';
import { blend, fadeCurve } from '../fader.js';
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
  /** A fade that must end on a beat can be shorter than they are. */
  readonly fadeFrames: number;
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

/** Blends the run that has just been written, whose gains are at the start of `gains`. */
export function blendLines(fade: LineFade, gains: Float32Array, runFrames: number): void {
  if ('recorded' in fade) blendRecorded(fade, gains);
  else blendFromNode(fade, gains, runFrames);
}

function blendRecorded(fade: FadeFromRecording, { length: longestRun }: Float32Array): void {
  const { fresh, recorded, start, reached, fadeFrames } = fade;
  const end = (fade.reached = fresh.voice.position);
  if (!fresh.task.record || fresh.task.isPaused) return;
  const { floats } = fresh.voice.host.machine.memory;
  recorded.forEach((samples, line) => {
    const { head, kept } = lineOf(fresh, line);
    if (kept <= longestRun + LINE_MARGIN_FRAMES) return;
    const frames = Math.min(samples.length, fadeFrames);
    const last = Math.min(end, start + frames);
    for (let frame = Math.max(reached, end - kept); frame < last; frame++) {
      const gain = fadeCurve((frame - start + 1) / frames);
      const at = head - end + frame;
      floats[at] = blend(samples[frame - start], floats[at], gain);
    }
  });
}

function blendFromNode(fade: FadeFromNode, gains: Float32Array, runFrames: number): void {
  const { fresh, old, offset, filledFrames } = fade;
  // A sleeping node's lines hold one value throughout.
  const lead = old && !old.task.isPaused ? old.voice.position - offset - fresh.voice.position : 0;
  // Behind a new look-ahead, the latest frames must wait until the old node has them too.
  const lag = Math.max(0, -lead);
  const due = fresh.voice.position - fade.reached;
  fade.reached = Math.max(fade.reached, fresh.voice.position - lag);
  if (!fresh.task.record || fresh.task.isPaused || old?.task.isFinished) return;
  const { floats } = fresh.voice.host.machine.memory;
  for (let line = 0; line < fresh.task.layout.members[fresh.member].lines.length; line++) {
    const to = lineOf(fresh, line);
    const from = old?.task.record ? lineOf(old, line) : undefined;
    // A short line has been read again by now, and blending the rest of it would make a step.
    if (to.kept <= Math.max(filledFrames, lag + gains.length + LINE_MARGIN_FRAMES)) {
      continue;
    }
    const oldest = Math.min(due, to.kept, from ? from.kept - lead : Infinity);
    for (let age = lag + 1; age <= oldest; age++) {
      const before = from ? floats[from.head - lead - age] : 0;
      const gain = gains[Math.max(0, runFrames + lag - age)];
      floats[to.head - age] = blend(before, floats[to.head - age], gain);
    }
  }
}
