// Finds the compiled code for a job. Jobs of one structure share it, whatever their numbers are.
import { BoundedCache } from '../cache.js';
import { compile } from '../emit/module.js';
import { layOut } from '../emit/record.js';
import { formatCount, MOST_OPERATIONS_IN_A_LOOP } from '../limits.js';
import type { Job } from './fuse.js';
import { link, portOf } from './link.js';
import type { Shape } from './plan.js';
import { opCount, workOf, type Wire } from './unit.js';

/** Spells out a job's structure, and none of its numbers. */
function keyOf(job: Job, readsFarBack: boolean): string {
  const nameOf = ({ unit, output }: Pick<Wire, 'unit' | 'output'>): string =>
    `${job.units.indexOf(unit)}.${output}`;
  let key = job.isSerial ? (readsFarBack ? 'serial' : 'tight') : 'flat';
  for (const unit of job.units) {
    key += ` ${workOf(unit).hoisted.key}`;
    for (const wire of unit.inputs) {
      if (!wire) key += ',';
      else key += portOf(job, wire) >= 0 ? `,${portOf(job, wire)}` : `,${nameOf(wire)}`;
    }
  }
  for (const port of job.outputs) key += `>${nameOf(port)}`;
  return key;
}

const shapes = new BoundedCache<string, Shape>(1024);

export function shapeOf(job: Job): Shape {
  const size = opCount(job.units);
  if (size > MOST_OPERATIONS_IN_A_LOOP) {
    const { name } = workOf(job.units[0]).member;
    throw new RangeError(
      `${name}: one loop holds at most ${formatCount(MOST_OPERATIONS_IN_A_LOOP)} ` +
        `operations a sample, and this one has ${formatCount(size)}`,
    );
  }
  const readsFarBack = job.units.every((unit) => workOf(unit).readsFarBack);
  const key = keyOf(job, readsFarBack);
  return shapes.get(key, () => {
    const loop = link(job);
    const members = job.units.map((unit) => workOf(unit).hoisted.loop);
    const layout = layOut(members, job.inputs.length, job.outputs.length);
    const { isSerial } = job;
    return { key, layout, isSerial, module: compile(loop, layout, { isSerial, readsFarBack }) };
  });
}
