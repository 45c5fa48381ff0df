// The state of compiled nodes, as plain data: saved from one task, and restored to another.
import { LINE } from '../../emit/record.js';
import type { Memory } from '../../run/memory.js';
import type { RunningTask } from '../../run/running-task.js';
import type { Voice } from '../../run/voice.js';
import { fadeCurve } from '../fader.js';

/** The samples of each delay line or channel, as they came after a saved state. */
export type Recording = number[][];

export interface NodeState {
  /** The bits of each cell, and the two words of each phase. */
  readonly cells: readonly number[];
  readonly phases: readonly number[];
  /** Oldest first. */
  readonly lines: readonly Float32Array[];
  /** What went into each line next, for a successor that cannot play beside this node to fade from it. */
  readonly recorded?: Recording;
}

/** One node of a playing voice. */
export interface PlayingNode {
  readonly voice: Voice;
  readonly task: RunningTask;
  readonly member: number;
}

const memoryOf = ({ voice }: PlayingNode): Memory => voice.host.machine.memory;

/** Where a delay line's next frame will go in `floats`, and how many past frames it keeps. */
export function lineOf(node: PlayingNode, line: number): { head: number; kept: number } {
  const { task, member } = node;
  const { words } = memoryOf(node);
  const address = task.record + task.layout.members[member].lines[line];
  return {
    head: words[(address + LINE.head) / 4] / 4,
    kept: words[(address + LINE.keptBytes) / 4] / 4,
  };
}

export function saveState(node: PlayingNode): NodeState {
  const { voice, task, member } = node;
  task.prepare(voice.position);
  const { words, floats } = memoryOf(node);
  const { cells, phases, lines } = task.layout.members[member];
  const wordAt = (offset: number): number => words[(task.record + offset) / 4];
  return {
    cells: cells.map(({ offset }) => wordAt(offset)),
    phases: phases.flatMap((offset) => [wordAt(offset), wordAt(offset + 4)]),
    lines: lines.map((_, line) => {
      const { head, kept } = lineOf(node, line);
      return floats.slice(head - kept, head);
    }),
  };
}

/** Returns a function that adds to `recorded` what has gone into the node's lines since its last call, up to so many frames. */
export function lineRecorder(node: PlayingNode, recorded: Recording, frames: number): () => void {
  const { voice, task } = node;
  let reached = voice.position;
  return () => {
    const count = voice.position - reached;
    reached = voice.position;
    if (!task.record) return;
    recorded.forEach((samples, line) => {
      const { head, kept } = lineOf(node, line);
      const { floats } = memoryOf(node);
      for (let age = count; age > 0 && samples.length < frames; age--) {
        samples.push(floats[head - Math.min(age, kept)]);
      }
    });
  };
}

/** Returns whether the state fits the node, which it may not if its kernel has been rewritten. */
export function restoreState(node: PlayingNode, state: NodeState, fadeFrames: number): boolean {
  const { voice, task, member } = node;
  const { cells, phases, lines } = task.layout.members[member];
  const fits =
    cells.length === state.cells.length &&
    2 * phases.length === state.phases.length &&
    lines.length === state.lines.length;
  if (!fits) return false;
  task.prepare(voice.position);
  const { words, floats } = memoryOf(node);
  cells.forEach(({ offset }, i) => (words[(task.record + offset) / 4] = state.cells[i]));
  phases.forEach((offset, i) =>
    words.set(state.phases.slice(2 * i, 2 * i + 2), (task.record + offset) / 4),
  );
  state.lines.forEach((samples, line) => {
    const { head, kept } = lineOf(node, line);
    const count = Math.min(kept, samples.length);
    floats.set(samples.subarray(samples.length - count), head - count);
    const past = pastOf(samples, fadeFrames, kept - count);
    floats.set(past, head - count - past.length);
  });
  return true;
}

/** The share of a fade in which the past turns from one kind of mirror image into the other. */
const TURN = 0.1;

/**
 * What could have come before some samples, for a longer line that would else begin with a step. It
 * fades in with their mirror image, which is upside down at the last so that the slope goes on too.
 */
function pastOf(samples: Float32Array, fadeFrames: number, mostFrames: number): Float32Array {
  const past = new Float32Array(Math.max(0, Math.min(fadeFrames - 1, mostFrames)));
  if (past.length === 0) return past;
  const mirrorFrames = Math.min(fadeFrames, samples.length);
  const peak = samples
    .subarray(0, mirrorFrames)
    .reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const falling = (age: number, frames: number): number => fadeCurve(Math.max(0, 1 - age / frames));
  const [oldest] = samples;
  for (let age = 1; age <= past.length; age++) {
    // A line that was shorter than the fade runs out of samples to mirror, and holds its oldest.
    const change = age < mirrorFrames ? (samples[age] - oldest) * falling(age, mirrorFrames) : 0;
    const sample = oldest + change * (1 - 2 * falling(age, TURN * fadeFrames));
    past[past.length - age] = Math.max(-peak, Math.min(peak, sample)) * falling(age, fadeFrames);
  }
  return past;
}
