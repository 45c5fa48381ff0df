import { TYPE, unsigned, type Code, type ValueType } from './wasm.js';

/** A variable. As code, it reads itself. */
export type Local = readonly [get: 0x20, index: Code];

export const set = (local: Local, value: Code): Code => [value, 0x21, local[1]];

export interface Signature {
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
}

/** A function as it is being written. */
export class Routine {
  readonly params: Local[];
  readonly body: Code[] = [];
  readonly localTypes: ValueType[] = [];

  constructor(
    readonly signature: Signature,
    readonly exportedAs?: string,
  ) {
    this.params = signature.params.map((_, index) => [0x20, index]);
  }

  /** A new variable. It starts as zero. */
  local(type: ValueType): Local {
    return [0x20, unsigned(this.params.length + this.localTypes.push(type) - 1)];
  }

  /** A new variable, which is given `value` at the end of `place`. */
  keep(place: Code[], type: ValueType, value: Code): Local {
    const local = this.local(type);
    place.push(set(local, value));
    return local;
  }
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') return [code];
  for (let place = 0; place < code.length; place++) {
    const inner = code[place];
    if (typeof inner === 'number') bytes.push(inner);
    else flatten(inner, bytes);
  }
  return bytes;
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list(Array.from(name, (letter) => letter.charCodeAt(0)));
const types = (names: readonly ValueType[]): Code => list(names.map((name) => TYPE[name]));

const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const section = (name: keyof typeof SECTION, items: readonly Code[]): Code => [
  SECTION[name],
  sized(list(items)),
];

/** Every module imports the memory, and as function 0 `callback(index, sampleCount)`. */
const CALLBACK: Signature = { params: ['i32', 'i32'], results: ['f32'] };
export const CALLBACK_INDEX = 0;
export const FIRST_ROUTINE_INDEX = 1;

export function assemble(routines: readonly Routine[]): WebAssembly.Module {
  const signatures = [CALLBACK, ...routines.map((routine) => routine.signature)];
  const indexOf = (routine: Routine): number => FIRST_ROUTINE_INDEX + routines.indexOf(routine);
  const exported = routines.filter((routine) => routine.exportedAs);
  const bytes = flatten([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0], // "\0asm", version 1
    section(
      'type',
      signatures.map(({ params, results }) => [0x60, types(params), types(results)]),
    ),
    section('import', [
      [text('host'), text('callback'), 0x00, 0],
      [text('host'), text('memory'), 0x02, 0x00, 1],
    ]),
    section('function', routines.map(indexOf)),
    section(
      'export',
      exported.map((routine) => [text(routine.exportedAs!), 0x00, indexOf(routine)]),
    ),
    section(
      'code',
      routines.map(({ localTypes, body }) =>
        sized([list(localTypes.map((type) => [1, TYPE[type]])), body, 0x0b]),
      ),
    ),
  ]);
  const binary = new Uint8Array(bytes);
  const module = new WebAssembly.Module(binary);
  binaries.set(module, binary);
  return module;
}

const binaries = new WeakMap<WebAssembly.Module, Uint8Array<ArrayBuffer>>();

/** The bytes that one of our modules was compiled from. */
export function bytesOf(module: WebAssembly.Module): Uint8Array<ArrayBuffer> {
  return binaries.get(module)!;
}

/** Compiles an exported routine that needs nothing from the engine, for a memory of its own. */
export function standalone(routine: Routine, memory: WebAssembly.Memory): unknown {
  const host = { memory, callback: () => 0 };
  return new WebAssembly.Instance(assemble([routine]), { host }).exports[routine.exportedAs!];
}

export const PAGE_BYTES = 2 ** 16;

export function fixedMemory(bytes: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
}
