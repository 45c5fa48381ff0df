// The one shape of WebAssembly loop that converts samples, four at a time. JavaScript takes several
// times as long over the same work, which would be most of the time that a file takes to process.
import { utf8 } from './bytes.js';

/** Instructions in WebAssembly's binary format. */
export type Code = number[];

/**
 * Steps through `count` floats that lie side by side from `floatsAt`, and as many stored samples
 * that lie `stride` bytes apart from `samplesAt`. It runs on to the next multiple of `LANES`.
 */
export type SampleLoop = (
  floatsAt: number,
  count: number,
  samplesAt: number,
  stride: number,
) => void;

export const LANES = 4;
export const VECTOR_BYTES = 16;

const PAGE_BYTES = 1 << 16;
const LOCALS = { floatsAt: 0, count: 1, samplesAt: 2, stride: 3, firstVector: 4 };
const VECTOR_LOCALS = 3;

// The numbers are those of "Binary Format" in the WebAssembly 2.0 specification.
const TYPES = { i32: 0x7f, v128: 0x7b, function: 0x60, none: 0x40 };
const SECTIONS = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const KINDS = { function: 0, memory: 2 };
const SCALAR = {
  loop: 0x03,
  end: 0x0b,
  branchIf: 0x0d,
  get: 0x20,
  set: 0x21,
  constant: 0x41,
  greater: 0x4a,
  add: 0x6a,
  mul: 0x6c,
};
const VECTOR = { load: 0, store: 11, constant: 12, shuffle: 13, load32Lane: 86 };
const STORE_LANE = { 1: 88, 2: 89, 4: 90 };

/** LEB128, for numbers that are not negative. */
function varying(value: number): Code {
  return value < 128 ? [value] : [(value & 127) | 128, ...varying(value >> 7)];
}

function instruction(opcode: number): (...operands: Code[]) => Code {
  return (...operands) => [...operands.flat(), 0xfd, ...varying(opcode)];
}

/** Operations on four 32-bit floats. `min` and `max` are the fast kind, not meant for NaN. */
export const f32x4 = {
  splat: (value: number): Code => [
    ...instruction(VECTOR.constant)(),
    ...new Uint8Array(new Float32Array(LANES).fill(value).buffer),
  ],
  less: instruction(67),
  atLeast: instruction(70),
  and: instruction(78),
  floor: instruction(104),
  abs: instruction(224),
  add: instruction(228),
  sub: instruction(229),
  mul: instruction(230),
  min: instruction(234),
  max: instruction(235),
  toIntegers: instruction(248),
  fromIntegers: instruction(250),
};

const get = (local: number): Code => [SCALAR.get, local];
/** From −64 to 63. */
const integer = (value: number): Code => [SCALAR.constant, value & 127];
const advance = (local: number, by: Code): Code => [
  ...get(local),
  ...by,
  SCALAR.add,
  SCALAR.set,
  local,
];
const strides = (count: number): Code => [...get(LOCALS.stride), ...integer(count), SCALAR.mul];
const sampleAddress = (lane: number): Code => [
  ...get(LOCALS.samplesAt),
  ...strides(lane),
  SCALAR.add,
];
/** A memory operand that promises no alignment. */
const unaligned = (offset = 0): Code => [0, offset];

/** One of three variables, which start at zero. */
export function variable(index: number): { value: Code; set(value: Code): Code } {
  const local = LOCALS.firstVector + index;
  return { value: get(local), set: (value) => [...value, SCALAR.set, local] };
}

export function loadFloats(): Code {
  return [...instruction(VECTOR.load)(get(LOCALS.floatsAt)), ...unaligned()];
}

export function storeFloats(value: Code): Code {
  return [...instruction(VECTOR.store)(get(LOCALS.floatsAt), value), ...unaligned()];
}

/** Writes to the first bytes of the memory. */
export function storeResult(value: Code): Code {
  return [...instruction(VECTOR.store)(integer(0), value), ...unaligned()];
}

/**
 * Loads the four bytes at `offset` in each of four samples. `order` lists which of them goes in
 * each byte of a lane, lowest first, with a negative number for zero.
 */
export function loadSamples(offset: number, order: number[]): Code {
  let words = f32x4.splat(0);
  const picks: number[] = [];
  for (let lane = 0; lane < LANES; lane++) {
    words = [
      ...instruction(VECTOR.load32Lane)(sampleAddress(lane), words),
      ...unaligned(offset),
      lane,
    ];
    picks.push(...order.map((byte) => (byte < 0 ? VECTOR_BYTES : 4 * lane + byte)));
  }
  return [...instruction(VECTOR.shuffle)(words, f32x4.splat(0)), ...picks];
}

/** Stores `width` bytes from `offset` in each lane, at the same offset in each of four samples. */
export function storeSamples(value: Code, width: 1 | 2 | 4, offset = 0): Code {
  return Array.from({ length: LANES }, (_, lane) => [
    ...instruction(STORE_LANE[width])(sampleAddress(lane), value),
    ...unaligned(offset),
    (4 * lane + offset) / width,
  ]).flat();
}

export function createMemory(bytes: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
}

/** Compiles a loop that runs `step` on each four samples, and `finish` once at the end. */
export function compileLoop(
  memory: WebAssembly.Memory,
  step: Code[],
  finish: Code = [],
): SampleLoop {
  const sized = (code: Code): Code => [...varying(code.length), ...code];
  const name = (text: string): Code => sized([...utf8(text)]);
  const sectionOfOne = (id: number, ...item: Code[]): Code => [id, ...sized([1, ...item.flat()])];
  const body = [
    [1, VECTOR_LOCALS, TYPES.v128],
    [SCALAR.loop, TYPES.none],
    ...step,
    advance(LOCALS.floatsAt, integer(VECTOR_BYTES)),
    advance(LOCALS.samplesAt, strides(LANES)),
    advance(LOCALS.count, integer(-LANES)),
    [...get(LOCALS.count), ...integer(0), SCALAR.greater, SCALAR.branchIf, 0, SCALAR.end],
    [...finish, SCALAR.end],
  ];
  const parameters = new Array<number>(LOCALS.firstVector).fill(TYPES.i32);
  const module = [
    [...utf8('\0asm'), 1, 0, 0, 0],
    sectionOfOne(SECTIONS.type, [TYPES.function], sized(parameters), sized([])),
    sectionOfOne(SECTIONS.import, name('host'), name('memory'), [KINDS.memory, 0, 0]),
    sectionOfOne(SECTIONS.function, [0]),
    sectionOfOne(SECTIONS.export, name('run'), [KINDS.function, 0]),
    sectionOfOne(SECTIONS.code, sized(body.flat())),
  ];
  const compiled = new WebAssembly.Module(Uint8Array.from(module.flat()));
  return new WebAssembly.Instance(compiled, { host: { memory } }).exports.run as SampleLoop;
}
