// Joins the kernels of a job into one loop.
import type { Cell, ConstantType, Loop, Op } from '../kernel/ir.js';
import type { Job } from './fuse.js';
import { workOf, type Unit, type Wire } from './unit.js';

/** Which of a job's inputs a wire is, or −1 if it comes from inside the job. */
export const portOf = (job: Job, { unit, output }: Wire): number =>
  job.inputs.findIndex((port) => port.unit === unit && port.output === output);

export function link(job: Job): Loop {
  const ops = job.inputs.map((_, index): Op => ({ code: 'input', type: 'float', args: [], index }));
  const constants: ConstantType[] = [];
  const cells: { unit: Unit; cell: Cell }[] = [];
  const moved = new Map<Unit, number[]>();
  let phaseCount = 0;
  let lineCount = 0;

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
