// Finds the compiled code for a job. Jobs of one structure share it, whatever their numbers are.
import { BoundedCache } from '../cache.js';
import { compile } from '../emit/module.js';
import { layOut } from '../emit/record.js';
import type { LaneSumTraits } from '../emit/writer.js';
import type { Loop } from '../kernel/ir.js';
import { formatCount, MOST_OPERATIONS_IN_A_LOOP } from '../limits.js';
import type { LaneSum, Job } from './fuse.js';
import { link, portOf } from './link.js';
import type { Shape } from './plan.js';
import { opCount, workOf, type Wire } from './unit.js';

const readsFarBack = (job: Job): boolean => job.units.every((unit) => workOf(unit).readsFarBack);

const nameIn = ({ units }: Job, { unit, output }: Pick<Wire, 'unit' | 'output'>): string =>
  `${units.indexOf(unit)}.${output}`;

/** Spells out a job's structure, and none of its numbers. */
export function keyOf(job: Job): string {
  let key = job.isSerial ? (readsFarBack(job) ? 'serial' : 'tight') : 'flat';
  for (const unit of job.units) {
    key += ` ${workOf(unit).hoisted.key}`;
    for (const wire of unit.inputs) {
      const port = wire ? portOf(job, wire) : '';
      key += `,${port === -1 ? nameIn(job, wire!) : port}`;
    }
  }
  for (const port of job.outputs) key += `>${nameIn(job, port)}`;
  return key;
}

const shapes = new BoundedCache<string, Shape>(1024);

const linkedLoops = new WeakMap<Shape, Loop>();

/** The loop that a shape was compiled from. */
export const linkedLoopOf = (shape: Shape): Loop => linkedLoops.get(shape)!;

function compileShape(key: string, job: Job, laneSum?: LaneSumTraits): Shape {
  const size = opCount(job.units);
  if (size > MOST_OPERATIONS_IN_A_LOOP) {
    const { name } = workOf(job.units[0]).member;
    throw new RangeError(
      `${name}: one loop holds at most ${formatCount(MOST_OPERATIONS_IN_A_LOOP)} ` +
        `operations a sample, and this one has ${formatCount(size)}`,
    );
  }
  const members = job.units.map((unit) => workOf(unit).hoisted.loop);
  const layout = layOut(members, job.inputs.length, job.outputs.length);
  const isSerial = job.isSerial || laneSum !== undefined;
  const loop = link(job);
  const module = compile(loop, layout, { isSerial, readsFarBack: readsFarBack(job), laneSum });
  const shape = { key, layout, isSerial, module };
  linkedLoops.set(shape, loop);
  return shape;
}

function shapeOfLaneSum({ voices, addsToTotal }: LaneSum): Shape {
  const [first] = voices;
  const sharesInput = first.inputs.map((port, place) =>
    voices.every((voice) => voice.inputs[place] === port),
  );
  const key = `laneSum ${addsToTotal} ${sharesInput} ${keyOf(first)}`;
  return shapes.get(key, () => compileShape(key, first, { sharesInput, addsToTotal }));
}

export function shapeOf(job: Job): Shape {
  if (job.laneSum) return shapeOfLaneSum(job.laneSum);
  const key = keyOf(job);
  return shapes.get(key, () => compileShape(key, job));
}
