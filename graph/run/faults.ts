// A fault is a NaN or an infinity in a node's state, where it would stay for ever.
import { BUFFER_BYTES, LINE, type MemberLayout, type RecordLayout } from '../emit/record.js';
import type { Task } from '../plan/plan.js';
import type { Memory } from './memory.js';

function hasFiniteState(
  { floats, words }: Memory,
  record: number,
  { cells, lines }: MemberLayout,
  frames: number,
): boolean {
  const lineIsFinite = (offset: number): boolean => {
    const head = words[(record + offset + LINE.head) / 4] / 4;
    return floats.subarray(head - frames, head).every(Number.isFinite);
  };
  return (
    cells.every(({ offset }) => Number.isFinite(floats[(record + offset) / 4])) &&
    lines.every(lineIsFinite)
  );
}

/**
 * If the block just run left a task's state non-finite, resets it and zeroes the bad samples in its
 * outputs, which spares the nodes and voices after it. Returns the name of the node at fault.
 */
export function mendRecord(
  memory: Memory,
  layout: RecordLayout,
  task: Task,
  record: number,
  buffers: number,
  frames: number,
): string | undefined {
  const faulty = layout.members.findIndex(
    (member) => !hasFiniteState(memory, record, member, frames),
  );
  if (faulty < 0) return undefined;
  for (const member of layout.members) resetState(memory, record, member);
  for (const buffer of task.buffers.slice(layout.inputCount)) {
    const samples = memory.block(buffers + buffer * BUFFER_BYTES);
    for (let frame = 0; frame < frames; frame++) {
      if (!Number.isFinite(samples[frame])) samples[frame] = 0;
    }
  }
  return task.members[faulty].name;
}

/** Puts a node's cells and delay lines at rest. */
function resetState(memory: Memory, record: number, { cells, lines }: MemberLayout): void {
  for (const { offset, initial } of cells) memory.floats[(record + offset) / 4] = initial;
  for (const offset of lines) {
    const field = (at: number): number => (record + offset + at) / 4;
    const base = memory.words[field(LINE.base)];
    const keptBytes = memory.words[field(LINE.keptBytes)];
    memory.words[field(LINE.head)] = base + keptBytes;
    memory.zero(base, keptBytes / 4);
  }
}

export function describeFault(name: string, seconds: number): string {
  return `${name} met a value that is not finite at ${seconds.toFixed(2)} s, and has reset itself`;
}

/** Makes an `onFault` that reports each node once. `now` gives the current block's first frame. */
export function firstFaults(
  now: () => number,
  report: (name: string) => void,
): (name: string) => void {
  const named = new Set<string>();
  let lastFault = -1;
  return (name) => {
    // One bad sample may pass through several nodes in its block, and the first is the one to name.
    if (!named.has(name) && now() !== lastFault) {
      named.add(name);
      report(name);
    }
    lastFault = now();
  };
}
