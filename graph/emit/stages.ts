// A processor overlaps the turns of a loop only while their waiting instructions fit in its
// scheduler. A long chain of dependent steps fills that at a third of the peak rate. So such a loop
// is cut into stages, each a short loop of its own over the same frames, which hand values on
// through memory.
import type { Loop, Op } from '../kernel/ir.js';
import { times } from '../lists.js';

/** Rough cycles from operands to result on current processors. Any other step takes 1. */
const LATENCY: Partial<Record<Op['code'], number>> = {
  literal: 0, constant: 0, input: 0, column: 0, bitsOf: 0, fromBits: 0,
  add: 3, sub: 3, mul: 3, floor: 3, round: 3, toFloat: 3, intMul: 4, select: 2,
  toInt: 8, div: 11, sqrt: 15, lookup: 20,
}; // prettier-ignore
const MODULATED_PHASE_LATENCY = 10;

/** Found by timing the benchmark's workloads. */
const STAGE_LATENCY = 20;

const MOST_STAGES = 16;

export interface Stage {
  /** The steps whose values earlier stages have left for it. */
  readonly takes: readonly number[];
  readonly makes: readonly number[];
  /** The steps whose values later stages need. */
  readonly leaves: readonly number[];
}

/** These can be had in any stage for nothing, and so are never handed on. */
const AT_HAND = new Set<Op['code']>(['literal', 'constant', 'input']);

/** The stage of each step. All that touches state or a delay line stays together, in the last. */
function assignStages({ ops }: Loop): number[] {
  const readyAt: number[] = [];
  for (const op of ops) {
    const isBound = op.code === 'cell' || op.code === 'tap' || op.code === 'write';
    const isModulated = op.code === 'phase' && ops[op.args[0]].code !== 'constant';
    const latency = isModulated ? MODULATED_PHASE_LATENCY : (LATENCY[op.code] ?? 1);
    readyAt.push(isBound ? Infinity : Math.max(0, ...op.args.map((arg) => readyAt[arg])) + latency);
  }

  const longest = readyAt.reduce(
    (most, time) => (time < Infinity ? Math.max(most, time) : most),
    0,
  );
  const hasBoundSteps = readyAt.includes(Infinity);
  const count = Math.min(
    MOST_STAGES,
    Math.max(hasBoundSteps ? 0 : 1, Math.round(longest / STAGE_LATENCY)),
  );
  const stageAt = (time: number): number =>
    Math.max(0, Math.ceil((time * count) / longest || 0) - 1);
  return readyAt.map((time) => (time < Infinity ? stageAt(time) : count));
}

function describeStages({ ops, outputs, cells }: Loop, stageOf: readonly number[]): Stage[] {
  const last = stageOf.reduce((most, stage) => Math.max(most, stage), 0);
  const usedIn = ops.map(() => new Set<number>());
  ops.forEach(({ args }, step) => args.forEach((arg) => usedIn[arg].add(stageOf[step])));
  for (const step of [...outputs, ...cells.map((cell) => cell.next)]) usedIn[step].add(last);

  const steps = [...ops.keys()];
  const computed = steps.filter((step) => !AT_HAND.has(ops[step].code));
  return times(last + 1, (stage) => {
    const takes = computed.filter((step) => stageOf[step] < stage && usedIn[step].has(stage));
    const makes = steps.filter((step) =>
      AT_HAND.has(ops[step].code) ? usedIn[step].has(stage) : stageOf[step] === stage,
    );
    const leaves = computed.filter(
      (step) => stageOf[step] === stage && Math.max(...usedIn[step]) > stage,
    );
    return { takes, makes, leaves };
  });
}

export function inStages(loop: Loop): Stage[] {
  return describeStages(loop, assignStages(loop));
}

export function inOneStage(loop: Loop): Stage[] {
  return describeStages(
    loop,
    loop.ops.map(() => 0),
  );
}
