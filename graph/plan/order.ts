// Decides what runs when, and which serial jobs share the lanes of a SIMD loop.
import { MOST_AT_ONCE } from '../emit/record.js';
import { ById } from './by-id.js';
import type { Job, Jobs } from './fuse.js';
import type { Shape } from './plan.js';
import { shapeOf } from './shapes.js';
import { walk } from '../walk.js';

/** Jobs that do not depend on each other, and run as one. A score or a block node has no shape. */
export interface Batch {
  readonly id: number;
  readonly shape: Shape | undefined;
  readonly jobs: Job[];
}

export function order({ jobs, outputs }: Jobs): Batch[] {
  const batchOf = formBatches(jobs);
  const roots = outputs.map((port) => batchOf.get(port.job)!);
  return depthFirst(roots, batchOf);
}

/**
 * Serial jobs of one shape share a batch if they have as many serial jobs upstream, since then
 * neither can feed the other.
 */
function formBatches(jobs: readonly Job[]): ById<Job, Batch> {
  const batchOf = new ById<Job, Batch>();
  const depthOf = new ById<Job, number>();
  const filling = new Map<string, Batch>();
  for (const job of jobs) {
    const upstream = job.inputs.reduce((most, port) => Math.max(most, depthOf.get(port.job)!), 0);
    depthOf.set(job, upstream + Number(job.isSerial));
    const shape = job.units[0].work.kind === 'kernel' ? shapeOf(job) : undefined;
    let batch: Batch = { id: job.id, shape, jobs: [] };
    if (job.isSerial) {
      const kind = `${upstream} ${shape!.key}`;
      const open = filling.get(kind);
      if (open && open.jobs.length < MOST_AT_ONCE) batch = open;
      else filling.set(kind, batch);
    }
    batch.jobs.push(job);
    batchOf.set(job, batch);
  }
  return batchOf;
}

/** In this order few buffers are in use at one time, and so all of them stay in cache. */
function depthFirst(roots: readonly Batch[], batchOf: ById<Job, Batch>): Batch[] {
  const ordered: Batch[] = [];
  const seen = new ById<Batch, true>();
  const enter = (batch: Batch): Batch[] | undefined => {
    if (seen.get(batch)) return undefined;
    seen.set(batch, true);
    // Going input by input keeps like work together: all the oscillators, then all the cutoffs.
    const needed: Batch[] = [];
    for (let place = 0; place < batch.jobs[0].inputs.length; place++) {
      for (const job of batch.jobs) needed.push(batchOf.get(job.inputs[place].job)!);
    }
    return needed;
  };
  walk(roots, enter, (batch) => ordered.push(batch));
  return ordered;
}
