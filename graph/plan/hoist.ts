// Splits a kernel into what is fixed for a whole render, and what must run for every sample.
import { digest } from '../hash.js';
import { evaluate, type Surroundings } from '../kernel/evaluate.js';
import type { Cell, ConstantType, Fixed, Kernel, Op } from '../kernel/ir.js';

/** The per-sample part of one kernel, or of several that are linked. It holds no fixed value. */
export interface Loop {
  readonly ops: readonly Op[];
  readonly outputs: readonly number[];
  readonly cells: readonly Cell[];
  readonly constants: readonly ConstantType[];
  readonly phaseCount: number;
  readonly lineCount: number;
}

export interface Hoisted {
  readonly kernel: Kernel;
  /** The same for all loops of one structure. */
  readonly key: string;
  readonly loop: Loop;
  /** The kernel's steps that `setUp` works out. */
  readonly fixedSteps: readonly number[];
  /** Which of those fills each of the loop's constants. */
  readonly constantSteps: readonly number[];
  /** Which of those gives the least delay of each read from a delay line. */
  readonly leastDelaySteps: readonly number[];
  /** Whether every output is fixed, so that there is nothing to run. */
  readonly isConstant: boolean;
  readonly needsSampleRate: boolean;
  /** Whether each frame must wait for the one before. */
  readonly isRecursive: boolean;
  /** Whether it reads a delay line before writing it. That is recursion too, unless the delay is long. */
  readonly echoes: boolean;
}

const VARYING = new Set<Op['code']>(['frame', 'clock', 'phase', 'cell', 'write', 'tap', 'call']);

function findFixed({ ops }: Kernel, varyingInputs: string): boolean[] {
  const fixed: boolean[] = [];
  for (const op of ops) {
    if (op.code === 'input') fixed.push(varyingInputs[op.index] !== '~');
    else fixed.push(!VARYING.has(op.code) && op.args.every((arg) => fixed[arg]));
  }
  return fixed;
}

function findLive({ ops, outputs, cells, lines }: Kernel, fixed: readonly boolean[]): boolean[] {
  const live = ops.map((op) => op.code === 'write');
  for (const step of [...outputs, ...lines, ...cells.map((cell) => cell.next)]) live[step] = true;
  for (let step = ops.length - 1; step >= 0; step--) {
    const { code, args } = ops[step];
    if (!live[step]) continue;
    if (code === 'exact') live[args[fixed[step] ? 1 : 0]] = true;
    else for (const arg of args) live[arg] = true;
  }
  return live;
}

/** A clock's origin and a steady oscillator's increment keep more than 32 bits. */
const WIDE: Partial<Record<Op['code'], ConstantType>> = { clock: 'double', phase: 'turns' };

function split(kernel: Kernel, varyingInputs: string): Hoisted {
  const fixed = findFixed(kernel, varyingInputs);
  const live = findLive(kernel, fixed);
  const ops: Op[] = [];
  const constants: ConstantType[] = [];
  const [fixedSteps, constantSteps, leastDelaySteps]: number[][] = [[], [], []];
  const known = new Map<string, number>();
  const moved: number[] = [];
  const written = new Set<number>();
  let phaseCount = 0;
  let echoes = false;

  /** Adds a step to the loop, unless the very same one is there already. */
  const intern = (key: string, make: () => Op): number => {
    if (!known.has(key)) known.set(key, ops.push(make()) - 1);
    return known.get(key)!;
  };
  const inLoop = (step: number, type = kernel.ops[step].type): number => {
    const op = kernel.ops[step];
    if (!fixed[step]) return moved[step];
    if (op.code === 'literal' && typeof op.value === 'number' && type === op.type) {
      return intern(`${type} ${op.value}`, () => op);
    }
    return intern(`${type} at ${step}`, () => {
      constantSteps.push(step);
      return { code: 'constant', type, args: [], index: constants.push(type) - 1 };
    });
  };

  kernel.ops.forEach((op, step) => {
    const bounds = op.code === 'clock' ? op.args : op.code === 'tap' ? [op.args[1]] : [];
    if ([...bounds, ...kernel.lines].some((bound) => !fixed[bound])) {
      throw new TypeError(
        `${kernel.name}: a delay line's bounds and a clock's origin cannot depend on a signal`,
      );
    }
    if (!live[step]) return;
    if (fixed[step]) return void fixedSteps.push(step);
    if (op.code === 'exact') return void (moved[step] = moved[op.args[0]]);
    if (op.code === 'write') written.add(op.index);
    if (op.code === 'tap') {
      leastDelaySteps.push(op.args[fixed[op.args[0]] ? 0 : 1]);
      echoes ||= !written.has(op.index);
    }
    const args = op.args
      .slice(0, op.code === 'tap' ? 1 : undefined)
      .map((arg) => inLoop(arg, WIDE[op.code]));
    const copy = op.code === 'phase' ? { ...op, args, index: phaseCount++ } : { ...op, args };
    moved[step] = intern(
      op.code === 'call' || op.code === 'tap' ? `${step}` : JSON.stringify(copy),
      () => copy,
    );
  });

  const outputs = kernel.outputs.map((step) => inLoop(step));
  const cells = kernel.cells.map(({ initial, next }) => ({ initial, next: inLoop(next) }));
  const loop = { ops, outputs, cells, constants, phaseCount, lineCount: kernel.lines.length };
  return {
    kernel,
    key: digest(
      JSON.stringify(loop, (_, value) => (typeof value === 'number' ? String(value) : value)),
    ),
    loop,
    fixedSteps,
    constantSteps,
    leastDelaySteps,
    isConstant: kernel.outputs.every((step) => fixed[step]),
    needsSampleRate: fixedSteps.some((step) => kernel.ops[step].code === 'sampleRate'),
    isRecursive: cells.length > 0 || ops.some((op) => op.code === 'call'),
    echoes,
  };
}

const splits = new WeakMap<Kernel, Map<string, Hoisted>>();

/** `varyingInputs` has a `~` in the place of each input that is a signal. */
export function hoist(kernel: Kernel, varyingInputs: string): Hoisted {
  let known = splits.get(kernel);
  if (!known) splits.set(kernel, (known = new Map()));
  let hoisted = known.get(varyingInputs);
  if (!hoisted) known.set(varyingInputs, (hoisted = split(kernel, varyingInputs)));
  return hoisted;
}

/** Works out the fixed steps for one use of a kernel. The result is indexed by step. */
export function setUp({ kernel, fixedSteps }: Hoisted, surroundings: Surroundings): Fixed[] {
  const values = new Array<Fixed>(kernel.ops.length);
  for (const step of fixedSteps) values[step] = evaluate(kernel.ops[step], values, surroundings);
  return values;
}
