// Joins the kernels of a job into one loop, and finds the compiled code for that loop.
import { BoundedCache } from '../cache.js';
import { compile } from '../emit/module.js';
import { layOut } from '../emit/record.js';
import type { Cell, ConstantType, Op } from '../kernel/ir.js';
import { formatCount, MOST_OPERATIONS_IN_A_LOOP } from '../limits.js';
import type { Job } from './fuse.js';
import type { Loop } from './hoist.js';
import type { Shape } from './plan.js';
import type { KernelWork, Unit, Wire } from './unit.js';

const workOf = (unit: Unit): KernelWork => unit.work as KernelWork;

const portOf = (job: Job, { unit, output }: Wire): number =>
  job.inputs.findIndex((port) => port.unit === unit && port.output === output);

export function link(job: Job): Loop {
  const ops: Op[] = job.inputs.map((_, index) => ({
    code: 'input',
    type: 'float',
    args: [],
    index,
  }));
  const constants: ConstantType[] = [];
  const cells: { unit: Unit; cell: Cell }[] = [];
  const moved = new Map<Unit, number[]>();
  let [phaseCount, lineCount] = [0, 0];

  /** Where a unit's step is in the joined loop. An input leads to whatever feeds it. */
  function resolve(unit: Unit, step: number): number {
    const op = workOf(unit).hoisted.loop.ops[step];
    if (op.code !== 'input') return moved.get(unit)![step];
    const wire = unit.inputs[op.index]!;
    const port = portOf(job, wire);
    return port >= 0 ? port : outputOf(wire);
  }
  const outputOf = ({ unit, output }: Pick<Wire, 'unit' | 'output'>): number =>
    resolve(unit, workOf(unit).hoisted.loop.outputs[output]);

  for (const unit of job.units) {
    const { loop } = workOf(unit).hoisted;
    const firstIndex: Partial<Record<Op['code'], number>> = {
      constant: constants.length,
      cell: cells.length,
      phase: phaseCount,
      tap: lineCount,
      write: lineCount,
    };
    const places: number[] = [];
    moved.set(unit, places);
    loop.ops.forEach((op, step) => {
      if (op.code === 'input') return;
      const args = op.args.map((arg) => resolve(unit, arg));
      const copy =
        'index' in op
          ? { ...op, args, index: op.index + (firstIndex[op.code] ?? 0) }
          : { ...op, args };
      places[step] = ops.push(copy) - 1;
    });
    constants.push(...loop.constants);
    cells.push(...loop.cells.map((cell) => ({ unit, cell })));
    phaseCount += loop.phaseCount;
    lineCount += loop.lineCount;
  }
  return {
    ops,
    outputs: job.outputs.map(outputOf),
    cells: cells.map(({ unit, cell }) => ({
      initial: cell.initial,
      next: resolve(unit, cell.next),
    })),
    constants,
    phaseCount,
    lineCount,
  };
}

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
  const size = job.units.reduce((count, unit) => count + workOf(unit).hoisted.loop.ops.length, 0);
  if (size > MOST_OPERATIONS_IN_A_LOOP) {
    throw new RangeError(
      `${workOf(job.units[0]).member.name}: one loop holds at most ${formatCount(MOST_OPERATIONS_IN_A_LOOP)} ` +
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
