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
