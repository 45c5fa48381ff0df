import { BLOCK_FRAMES } from '../emit/record.js';
import type { Inlets } from '../live/inlets.js';
import type { Program } from '../plan/plan.js';
import type { Machine } from './machine.js';

/** What all the voices of one playing graph have in common. */
export interface Stage {
  readonly machine: Machine;
  readonly program: Program;
  readonly inlets: Inlets;
  /** The most frames in a block, up to `BLOCK_FRAMES`. */
  readonly blockFrames: number;
  /** Hears that a node met a value that is not finite, and has reset itself. */
  onFault(name: string): void;
}

/** A node that has met a NaN is silent until its block ends, so low rates get shorter blocks. */
const LONGEST_BLOCK_SECONDS = 0.04;

export function blockFramesAt(sampleRate: number, blockSize = BLOCK_FRAMES): number {
  return Math.min(blockSize, BLOCK_FRAMES, Math.floor(sampleRate * LONGEST_BLOCK_SECONDS));
}
