import { check, checkEach, checkOne, checkOptions, is } from '../check/check.js';
import type { Rule } from '../check/rules.js';
import { checkNoShortCircuit } from '../kernel/branches.js';
import type { KernelBuilder } from '../kernel/builder.js';
import type { Fixed, Kernel, Role } from '../kernel/ir.js';
import type { Table } from '../kernel/storage.js';
import { trace, type KernelBody } from '../kernel/trace.js';
import type { Operand, Value } from '../kernel/value.js';
import { Signal, type Param } from '../signal.js';
import { applyKernel } from './apply-kernel.js';

type Names = readonly string[];
type Each<List extends Names, Type> = { [Place in keyof List]: Type };

/** A node's inputs by name. Its function takes them in this order: audio, params, fixed, tables. */
export interface NodeDeclaration<
  Audio extends Names,
  Params extends Names,
  Numbers extends Names,
  Tables extends Names,
> {
  /** The sound that it works on. One that has ended is silent. */
  audio?: Audio;
  /** Numbers or signals that steer it. One that has ended holds its value. */
  params?: Params;
  /** Plain numbers, such as the length of a delay line. */
  fixed?: Numbers;
  /** `Float32Array`s that it looks values up in. */
  tables?: Tables;
}

/** What may follow a node's inputs, for one use of it. */
export interface NodeOptions {
  /** In seconds. It defaults to the longest audio input, and to `Infinity` if there is none. */
  duration?: number;
  /** Seconds to ring on after that. */
  tail?: number;
  /** Pins the node's random numbers. */
  seed?: number;
  /** What it holds as a Param once it has ended, if not its last sample. */
  finalValue?: number;
}

const DECLARATION = {
  audio: is.array.or([]),
  params: is.array.or([]),
  fixed: is.array.or([]),
  tables: is.array.or([]),
};
const OPTIONS = {
  duration: is.duration.optional,
  tail: is.duration.or(0),
  seed: is.seed,
  finalValue: is.number().optional,
};

type Kind = keyof typeof DECLARATION;

interface Input {
  readonly key: string;
  readonly role: Role;
  readonly rule: Rule<Signal | Fixed>;
}

const KINDS: Record<Kind, Omit<Input, 'key'>> = {
  audio: { role: 'audio', rule: is.param() },
  params: { role: 'param', rule: is.param() },
  fixed: { role: 'fixed', rule: is.number({ endless: true }) },
  tables: {
    role: 'table',
    rule: is.kind('a Float32Array', (value) => value instanceof Float32Array),
  },
};

/**
 * Defines a compiled node by the maths of one sample. `body` runs once, on stand-ins, and what it
 * does with them becomes WebAssembly SIMD. Whatever depends on plain numbers alone is worked out
 * before the render, in double precision.
 *
 * The result is a function of the inputs in the order declared, and then of optional
 * `{ duration, tail, seed, finalValue }`. A node with audio inputs runs on each channel. If `body`
 * returns an array, those are the channels, and each input counts as mono.
 *
 * @example
 * const onePole = defineNode('onePole', { audio: ['x'], params: ['alpha'] }, (k, { x, alpha }) => {
 *   const y = k.state(0);
 *   return y.set(x.sub(y.value).mul(alpha).add(y.value));
 * });
 * onePole(noise(0.5), 0.05);
 */
export function defineNode<
  const Audio extends Names = [],
  const Params extends Names = [],
  const Numbers extends Names = [],
  const Tables extends Names = [],
>(
  name: string,
  declaration: NodeDeclaration<Audio, Params, Numbers, Tables>,
  body: (
    k: KernelBuilder,
    inputs: Record<(Audio | Params | Numbers)[number], Value> & Record<Tables[number], Table>,
  ) => Operand | readonly Operand[],
): (
  ...args: [
    ...Each<Audio, Param>,
    ...Each<Params, Param>,
    ...Each<Numbers, number>,
    ...Each<Tables, Float32Array>,
    options?: NodeOptions,
  ]
) => Signal {
  check('defineNode', { name, body }, { name: is.string, body: is.fn() });
  const declared = inputsOf(name, declaration);
  const roles = declared.map(({ role }) => role);

  // Tracing waits for the first use, which keeps importing the library quick.
  let kernel: Kernel | undefined;
  const keys = declared.map(({ key }) => key);
  const run: KernelBody = (k, values) => {
    try {
      return body(k, Object.fromEntries(keys.map((key, i) => [key, values[i]])) as never);
    } catch (error) {
      // Most likely an input is not declared, or `k` is left out.
      if (error instanceof TypeError && /\bundefined\b/.test(error.message)) {
        error.message += `. As declared, its function takes (k, { ${keys.join(', ')} })`;
      }
      throw error;
    }
  };

  return (...args: readonly unknown[]) => {
    if (!kernel) {
      checkNoShortCircuit(name, String(body));
      kernel = trace(name, roles, run);
    }
    const inputs = declared.map(({ key, rule }, i) => checkOne(name, key, args[i], rule));
    const { duration, tail, seed, finalValue } = checkOptions(name, args[declared.length], OPTIONS);
    return applyKernel(kernel, inputs, {
      duration: (duration ?? longestAudio(kernel, inputs)) + tail,
      seed,
      finalValue,
    });
  };
}

/** Checks a declaration, and lists its inputs in the order that the node's function takes them. */
function inputsOf(name: string, declaration: unknown): Input[] {
  const lists = Object.entries(checkOptions('defineNode', declaration, DECLARATION));
  const inputs = lists.flatMap(([kind, keys]) =>
    checkEach('defineNode', kind, keys, is.string).map((key) => ({ key, ...KINDS[kind as Kind] })),
  );
  const keys = inputs.map(({ key }) => key);
  const repeated = keys.find((key, place) => keys.indexOf(key) !== place);
  if (repeated) throw new TypeError(`defineNode: ${name} declares "${repeated}" twice`);
  return inputs;
}

/** The duration of the longest audio input that is a signal, or `Infinity` if none is. */
function longestAudio({ roles }: Kernel, inputs: readonly unknown[]): number {
  let longest: number | undefined;
  inputs.forEach((input, i) => {
    if (roles[i] !== 'audio' || !(input instanceof Signal)) return;
    longest = Math.max(longest ?? 0, input.duration);
  });
  return longest ?? Infinity;
}
