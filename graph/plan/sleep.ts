// Works out when each job may sleep. A score that has no voice is idle, and gives 0. A job that reads
// it is idle too if its state then stands still, whatever its other inputs do. Whether a job is idle
// just now is found as it runs: see run/sleep.ts.
import { blockType } from '../build/block.js';
import { evaluate } from '../kernel/evaluate.js';
import type { Fixed, Loop, Op } from '../kernel/ir.js';
import { ById } from './by-id.js';
import type { Job, Port } from './fuse.js';
import { linkedLoopOf } from './shapes.js';
import {
  isEnd,
  type Constant,
  type IdleState,
  type Reading,
  type SleepPlan,
  type SleepRule,
} from './plan.js';
import type { Shape } from './plan.js';
import { workOf } from './unit.js';

/** A value that is the same on every frame, or else `undefined`. */
type Known = Fixed | undefined;

/** State that is not idle after so many frames, with whole lines filled at each, never will be. */
const MOST_ROUNDS = 4;

const NO_SURROUNDINGS = { inputs: [], sampleRate: NaN, seed: 0 };

const hasSteadyPhases = ({ ops }: Loop): boolean =>
  ops.every(({ code, args }) => code !== 'phase' || ops[args[0]].code === 'constant');

/** Whether a loop can go on from any frame, with nothing computed before it. */
export function canJump(loop: Loop): boolean {
  return loop.cells.length + loop.lineCount === 0 && hasSteadyPhases(loop);
}

/** Runs one frame of a loop on what is known. */
function runOnKnown(
  { ops }: Loop,
  inputs: readonly Known[],
  constants: readonly Constant[],
  { cells, lines }: Pick<IdleState, 'cells' | 'lines'>,
): Known[] {
  const values: Known[] = [];
  const valueOf = (op: Op): Known => {
    const [a, b, c] = op.args.map((arg) => values[arg]);
    switch (op.code) {
      case 'input':
        return inputs[op.index];
      case 'constant':
        return isEnd(constants[op.index]) ? undefined : (constants[op.index] as Fixed);
      case 'cell':
        return cells[op.index];
      case 'tap':
        return new Float32Array(op.width).fill(lines[op.index]);
      case 'write':
        return a;
      case 'frame':
      case 'clock':
      case 'phase':
        return undefined;
      case 'select':
        if (a === undefined) return b === c ? b : undefined;
        return a ? b : c;
      case 'mul':
        if (a === 0 || b === 0) return 0;
    }
    const isKnown = op.args.every((arg) => values[arg] !== undefined);
    return isKnown ? evaluate(op, values as Fixed[], NO_SURROUNDINGS) : undefined;
  };
  for (const op of ops) {
    const value = valueOf(op);
    values.push(op.type === 'float' && typeof value === 'number' ? Math.fround(value) : value);
  }
  return values;
}

/** The state that a loop keeps while its inputs are as given, and its outputs in that state. */
function findIdle(
  loop: Loop,
  inputs: readonly Known[],
  constants: readonly Constant[],
): { state: IdleState; outputs: Known[] } | undefined {
  let cells = loop.cells.map(({ initial }) => Math.fround(initial));
  let lines = new Array<number>(loop.lineCount).fill(0);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const values = runOnKnown(loop, inputs, constants, { cells, lines });
    const nextCells = loop.cells.map(({ next }) => values[next] as number);
    const nextLines = [...lines];
    loop.ops.forEach((op, place) => {
      if (op.code === 'write') nextLines[op.index] = values[place] as number;
    });
    const [before, after] = [cells.concat(lines), nextCells.concat(nextLines)];
    if (!after.every(Number.isFinite)) return undefined;
    if (after.every((value, place) => value === before[place])) {
      const state = { cells, lines, isInitial: round === 0 };
      return { state, outputs: loop.outputs.map((place) => values[place]) };
    }
    [cells, lines] = [nextCells, nextLines];
  }
  return undefined;
}

type Behaviour = Pick<SleepRule, 'runs' | 'idleState'> & { readonly outputs?: readonly number[] };

const ALWAYS: Behaviour = { runs: 'always', idleState: undefined };
const ON_DEMAND: Behaviour = { runs: 'onDemand', idleState: undefined };

/** Whether a job says itself when it is silent. */
export function isOnEvent({ units: [{ work }] }: Pick<Job, 'units'>): boolean {
  return (
    work.kind === 'score' || (work.kind === 'block' && blockType(work.type).passesSilence === true)
  );
}

/** What was last worked out for each shape. Many notes go through an effect with the same numbers. */
const latest = new WeakMap<
  Shape,
  { readonly given: readonly unknown[]; readonly behaviour: Behaviour }
>();

function behaviourOf(job: Job, shape: Shape | undefined, inputs: readonly Known[]): Behaviour {
  if (isOnEvent(job)) {
    return { runs: 'onEvent', idleState: undefined, outputs: job.outputs.map(() => 0) };
  }
  if (!shape) return ALWAYS;
  const constants = job.units.flatMap((unit) => workOf(unit).constants);
  // An end is not known in any case, and a table must not be kept alive.
  const given = [...inputs, ...constants].map((x) =>
    typeof x === 'number' ? x : x && !isEnd(x) ? NaN : undefined,
  );
  const last = latest.get(shape);
  if (last?.given.every((x, place) => x === given[place])) return last.behaviour;
  const behaviour = behaviourOfLoop(linkedLoopOf(shape), inputs, constants);
  latest.set(shape, { given, behaviour });
  return behaviour;
}

function behaviourOfLoop(
  loop: Loop,
  inputs: readonly Known[],
  constants: readonly Constant[],
): Behaviour {
  if (!hasSteadyPhases(loop) || loop.ops.some(({ code }) => code === 'call')) return ALWAYS;
  const otherwise = canJump(loop) ? ON_DEMAND : ALWAYS;
  if (inputs.every((input) => input === undefined)) return otherwise;

  const idle = findIdle(loop, inputs, constants);
  const isSteady = idle?.outputs.every(Number.isFinite);
  if (!idle || (!isSteady && otherwise === ON_DEMAND)) return otherwise;
  return {
    runs: 'onInput',
    idleState: idle.state,
    outputs: isSteady ? (idle.outputs as number[]) : undefined,
  };
}

/** A job as its plan has numbered it. */
export interface NumberedJob {
  readonly job: Job;
  /** The job whose outputs it writes: itself, or the lane sum that it is a voice of. */
  readonly owner: Job;
  readonly shape: Shape | undefined;
  readonly instruction: number;
}

export function planSleep(
  jobs: readonly NumberedJob[],
  outputs: readonly Port[],
  bufferOf: (port: Port) => number,
): SleepPlan | undefined {
  if (!jobs.some(({ job }) => isOnEvent(job))) return undefined;
  const writers = new ById<Job, { number: number; outputs?: readonly number[]; wakes: number[] }>();
  const readingOf = (port: Port): Reading => {
    const { number, outputs } = writers.get(port.job)!;
    return {
      job: number,
      buffer: bufferOf(port),
      idleValue: outputs?.[port.job.outputs.indexOf(port)],
    };
  };
  const rules = jobs.map(({ job, owner, shape, instruction }, number): SleepRule => {
    const inputs = job.inputs.map(readingOf);
    const idleValues = inputs.map(({ idleValue }) => idleValue);
    const { runs, idleState, outputs } =
      job === owner ? behaviourOf(job, shape, idleValues) : ALWAYS;
    job.inputs.forEach((port, place) => {
      if (runs === 'onInput' && idleValues[place] !== undefined) {
        writers.get(port.job)!.wakes.push(number);
      }
    });
    const wakes: number[] = [];
    writers.set(owner, { number, outputs, wakes });
    return { instruction, runs, idleState, inputs, wakes };
  });
  return { rules, outputs: outputs.map(readingOf) };
}
