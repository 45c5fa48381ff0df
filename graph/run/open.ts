import { BLOCK_FRAMES } from '../emit/record.js';
import { Inlets } from '../live/inlets.js';
import { Patchbay } from '../live/patchbay.js';
import type { Program } from '../plan/plan.js';
import { warn } from '../warn.js';
import { Machine } from './machine.js';
import { Stream } from './stream.js';

/** A node that has met a NaN is silent until its block ends. */
const LONGEST_BLOCK_SECONDS = 0.04;

export function blockFramesAt(sampleRate: number, blockSize = BLOCK_FRAMES): number {
  return Math.min(blockSize, BLOCK_FRAMES, Math.floor(sampleRate * LONGEST_BLOCK_SECONDS));
}

export function describeFault(name: string, seconds: number): string {
  return `${name} met a value that is not finite at ${seconds.toFixed(2)} s, and has reset itself`;
}

/** Makes an `onFault` that reports each node once. `now` gives the first frame of the current block. */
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

/** Starts a program on a machine of its own, and keeps its live inputs plugged in until it is closed. */
export function openStream(program: Program, blockSize?: number): Stream {
  const { sampleRate } = program;
  const machine = Machine.borrow();
  const now = (): number => stream.position;
  const onFault = firstFaults(now, (name) => warn(describeFault(name, now() / sampleRate)));
  const inlets = new Inlets(now);
  const blockFrames = blockFramesAt(sampleRate, blockSize);
  const stage = { machine, program, inlets, blockFrames, onFault };
  const stream: Stream = new Stream(stage, program.root, 0, () => {
    machine.giveBack();
    lease.release();
  });
  const lease = new Patchbay(sampleRate, (message) => inlets.receive(message)).lease();
  lease.cover(program);
  return stream;
}
