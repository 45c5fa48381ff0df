import { checkMasksAreRead } from './branches.js';
import { Callback, KernelBuilder } from './builder.js';
import type { Kernel, Role } from './ir.js';
import { Table } from './storage.js';
import { adviceFor, Int, Mask, Value, type Operand, type Traced } from './value.js';

export type KernelBody = (k: KernelBuilder, inputs: never[]) => Operand | readonly Operand[];

const NO_VALUE = 'a kernel must return a value';

function input({ tape }: KernelBuilder, role: Role, index: number): Traced {
  const type = role === 'table' || role === 'callback' ? role : 'float';
  const Kind = { table: Table, callback: Callback, float: Value }[type];
  return new Kind(tape, tape.record({ code: 'input', type, args: [], index }));
}

/** Runs a kernel's body once, on stand-ins for its inputs, and writes down what it does. */
export function trace(name: string, roles: readonly Role[], body: KernelBody): Kernel {
  const k = new KernelBuilder();
  try {
    const result = body(k, roles.map((role, index) => input(k, role, index)) as never[]);
    const outputs = [result].flat().map((output: unknown) => {
      if (output instanceof Value || typeof output === 'number') return k.of(output).step;
      if (output instanceof Mask) throw new TypeError(`${NO_VALUE}: write m.select(1, 0)`);
      if (output instanceof Int) throw new TypeError(`${NO_VALUE}: write i.toFloat()`);
      throw new TypeError(`${NO_VALUE}, or an array with one for each channel${adviceFor(output)}`);
    });
    checkMasksAreRead(k.tape);
    const { ops, conversions } = k.tape;
    return { name, roles, ops, conversions, outputs, ...k.finish() };
  } catch (error) {
    if (error instanceof Error) error.message = `${name}: ${error.message}`;
    throw error;
  }
}
