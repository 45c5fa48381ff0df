import { BLOCK_FRAMES } from '../emit/record.js';
import type { Program } from '../plan/planner.js';
import { warn } from '../warn.js';
import { Machine } from './machine.js';
import { Stream } from './stream.js';

/** A node that has met a NaN is silent until its block ends. */
const LONGEST_BLOCK_SECONDS = 0.04;

/** Starts a program on a machine of its own. A node that has to reset itself is warned of once. */
export function openStream(program: Program, blockSize = BLOCK_FRAMES): Stream {
  const machine = Machine.borrow();
  const named = new Set<string>();
  let lastFault = -1;
  const onFault = (name: string): void => {
    // One bad sample may pass through several nodes in its block, and the first is the one to name.
    if (!named.has(name) && stream.position !== lastFault) {
      named.add(name);
      const seconds = (stream.position / program.sampleRate).toFixed(2);
      warn(`${name} met a value that is not finite at ${seconds} s, and has reset itself`);
    }
    lastFault = stream.position;
  };
  const blockFrames = Math.min(
    blockSize,
    BLOCK_FRAMES,
    Math.floor(program.sampleRate * LONGEST_BLOCK_SECONDS),
  );
  const stage = { machine, program, blockFrames, onFault };
  const stream: Stream = new Stream(stage, program.root, 0, () => machine.giveBack());
  return stream;
}
