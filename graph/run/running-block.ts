import { BUFFER_BYTES } from '../emit/record.js';
import type { BlockStep } from '../plan/plan.js';
import { BlockWork } from './block-work.js';
import type { Stage } from './stage.js';

/** A block node as it plays. */
export class RunningBlock {
  readonly kind = 'block';
  /** Made for the first block, unless a hot swap has provided it by then. */
  work: BlockWork | undefined;

  constructor(
    readonly stage: Stage,
    readonly step: BlockStep,
  ) {}

  process(position: number, frames: number, buffers: number): void {
    const { stage, step } = this;
    this.work ??= new BlockWork(stage, step, position);
    const samples = this.work.outputsAt(position, frames);
    for (let channel = 0; channel < samples.length; channel++) {
      const address = buffers + step.outputs[channel] * BUFFER_BYTES;
      stage.machine.memory.floats.set(samples[channel], address / 4);
    }
  }

  close(): void {
    this.work?.release();
  }
}
