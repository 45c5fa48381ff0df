import { ById } from './by-id.js';
import type { Port } from './fuse.js';
import type { Batch } from './order.js';

export interface Buffers {
  readonly numberOf: ById<Port, number>;
  readonly count: number;
}

/** Gives each port a block buffer, which is used again as soon as its last reader has run. */
export function assignBuffers(batches: readonly Batch[], outputs: readonly Port[]): Buffers {
  const readersLeft = new ById<Port, number>();
  const countReader = (port: Port): void => {
    readersLeft.set(port, (readersLeft.get(port) ?? 0) + 1);
  };
  for (const { jobs } of batches) {
    for (const job of jobs) job.inputs.forEach(countReader);
  }
  outputs.forEach(countReader);

  const numberOf = new ById<Port, number>();
  const free: number[] = [];
  let count = 0;
  for (const { jobs } of batches) {
    // The jobs of a batch run together, so all take their buffers before any gives one back.
    for (const job of jobs) {
      for (const port of job.outputs) numberOf.set(port, free.pop() ?? count++);
    }
    for (const job of jobs) {
      for (const port of job.outputs) if (!readersLeft.get(port)) free.push(numberOf.get(port)!);
      for (const port of job.inputs) {
        const left = readersLeft.get(port)! - 1;
        readersLeft.set(port, left);
        if (left === 0) free.push(numberOf.get(port)!);
      }
    }
  }
  return { numberOf, count };
}
