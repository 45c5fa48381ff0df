// A task's record in memory: filling it in, mending it after a fault, and freeing it.
import {
  BLOCK_FRAMES,
  BUFFER_BYTES,
  LINE,
  type MemberLayout,
  type RecordLayout,
} from '../emit/record.js';
import type { ConstantType, Fixed } from '../kernel/ir.js';
import type { Task } from '../plan/plan.js';
import type { Machine } from './machine.js';
import type { Memory } from './memory.js';

/** The room ahead of a line's kept frames. As much again means that a frame slides once at most. */
function slackBytes(keptBytes: number): number {
  return Math.min(Math.max(keptBytes, 8 * BLOCK_FRAMES), 2 ** 24);
}

function lineBytes(keptBytes: number): number {
  return keptBytes + slackBytes(keptBytes) + BUFFER_BYTES;
}

function writeConstant(machine: Machine, address: number, type: ConstantType, value: Fixed): void {
  const handle = typeof value === 'number' ? value : machine.share(value);
  const { floats, doubles, words } = machine.memory;
  if (type === 'float') floats[address / 4] = handle;
  else if (type === 'double') doubles[address / 8] = handle;
  else if (type !== 'turns') words[address / 4] = handle;
  else {
    words[address / 4] = (handle - Math.floor(handle)) * 2 ** 32;
    words[address / 4 + 1] = Math.floor(handle);
  }
}

/** Puts a node's cells and delay lines at rest. */
function rest(memory: Memory, record: number, { cells, lines }: MemberLayout): void {
  for (const { offset, initial } of cells) memory.floats[(record + offset) / 4] = initial;
  for (const offset of lines) {
    const field = (at: number): number => (record + offset + at) / 4;
    const [base, keptBytes] = [memory.words[field(LINE.base)], memory.words[field(LINE.keptBytes)]];
    memory.words[field(LINE.head)] = base + keptBytes;
    memory.zero(base, keptBytes / 4);
  }
}

/** Makes the record for a task, and returns its address. */
export function createRecord(machine: Machine, layout: RecordLayout, task: Task): number {
  const { memory } = machine;
  const record = memory.allocate(layout.bytes);
  const put = (offset: number, word: number): void =>
    void (memory.words[(record + offset) / 4] = word);
  layout.ports.forEach((offset, i) => put(offset, task.buffers[i] * BUFFER_BYTES));
  layout.constants.forEach(({ offset, type }, i) =>
    writeConstant(machine, record + offset, type, task.constants[i]),
  );
  layout.members.forEach((member, index) => {
    for (const offset of member.phases) {
      // Starting half a step in makes the top 32 bits the nearest, where they would round down.
      put(offset, 2 ** 31);
      put(offset + 4, 0);
    }
    member.lines.forEach((offset, line) => {
      const keptBytes = 4 * task.members[index].lineFrames[line];
      const base = memory.allocateZeroed(lineBytes(keptBytes), keptBytes);
      put(offset + LINE.head, base + keptBytes);
      put(offset + LINE.base, base);
      put(offset + LINE.keptBytes, keptBytes);
      put(offset + LINE.limit, base + keptBytes + slackBytes(keptBytes));
    });
    for (const { offset, initial } of member.cells) memory.floats[(record + offset) / 4] = initial;
  });
  return record;
}

export function freeRecord(
  machine: Machine,
  layout: RecordLayout,
  task: Task,
  record: number,
): void {
  const { memory } = machine;
  for (const constant of task.constants)
    if (typeof constant !== 'number') machine.unshare(constant);
  for (const { lines } of layout.members) {
    for (const offset of lines) {
      const field = (at: number): number => memory.words[(record + offset + at) / 4];
      memory.free(field(LINE.base), lineBytes(field(LINE.keptBytes)));
    }
  }
  memory.free(record, layout.bytes);
}

function isFinite(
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
  const faulty = layout.members.findIndex((member) => !isFinite(memory, record, member, frames));
  if (faulty < 0) return undefined;
  for (const member of layout.members) rest(memory, record, member);
  for (const buffer of task.buffers.slice(layout.inputCount)) {
    const samples = memory.block(buffers + buffer * BUFFER_BYTES);
    for (let frame = 0; frame < frames; frame++)
      if (!Number.isFinite(samples[frame])) samples[frame] = 0;
  }
  return task.members[faulty].name;
}
