import type { ConstantType, Conversion, ExactFunction, Op, PureCode } from './ir.js';
import * as maths from './maths.js';

/** Where the steps of a kernel are written down as it is traced. */
export class Tape {
  readonly ops: Op[] = [];
  /** The steps that are comparisons, or made of them. */
  readonly masks: number[] = [];
  readonly conversions: Conversion[] = [];

  record(op: Op): number {
    return this.ops.push(op) - 1;
  }
}

type OperandKind = 'float' | 'int' | 'mask';

/** What to say when one kind stands where another belongs. */
const MISPLACED = {
  maskForFloat: 'a comparison is not a number: write m.select(1, 0)',
  intForFloat: 'an integer stands where a value belongs: write i.toFloat()',
  floatForInt: 'a value stands where an integer belongs: write x.toInt()',
  notMask: 'and and or join two comparisons: write m.and(x.gt(0))',
  other: 'a kernel computes only with numbers and with its own values',
};

/** What is often taken for a value, by a member that only it has. */
const LOOKALIKES = {
  initial: 'a state: write s.value',
  sine: 'a phase: write p.sine() or p.ramp()',
  write: 'a delay line: write line.read(frames)',
  row: 'a table: write t.at(place)',
  duration: 'a signal: declare it among the params',
};

/** The end of a message about something that is no value. */
export function adviceFor(given: unknown): string {
  if (given === undefined) return '. It got undefined';
  const known = Object.entries(LOOKALIKES).find(([member]) => member in Object(given));
  return known ? `. It got ${known[1]}` : '';
}

/** A step on a tape. Kernels do not compute with these: they describe a computation. */
export abstract class Traced {
  /** @internal */
  constructor(
    /** @internal */ readonly tape: Tape,
    /** @internal */ readonly step: number,
  ) {}

  /** @internal The step for an operand, which may be a plain number. */
  stepOf(operand: Traced | number, kind: OperandKind): number {
    const { tape } = this;
    if (kind === 'mask' && !(operand instanceof Mask)) throw new TypeError(MISPLACED.notMask);
    if (typeof operand === 'number') {
      const [type, value] = kind === 'int' ? [kind, operand | 0] : ['float' as const, operand];
      return tape.record({ code: 'literal', type, args: [], value });
    }
    const isNumeric = operand instanceof Value || operand instanceof Int || operand instanceof Mask;
    if (!isNumeric || operand.tape !== tape) {
      throw new TypeError(MISPLACED.other + adviceFor(operand));
    }

    const converted = ({ step }: Traced, mistake: string): number => {
      tape.conversions.push({ step, mistake });
      return step;
    };
    if (kind === 'float') {
      if (operand instanceof Mask) throw new TypeError(MISPLACED.maskForFloat);
      if (operand instanceof Int) return converted(operand.toFloat(), MISPLACED.intForFloat);
    }
    if (kind === 'int' && operand instanceof Value) {
      return converted(operand.toInt(), MISPLACED.floatForInt);
    }
    return operand.step;
  }

  /** @internal */
  apply(
    code: PureCode,
    type: ConstantType,
    operands: (Traced | number)[] = [],
    kind: OperandKind = this instanceof Int ? 'int' : 'float',
  ): [Tape, number] {
    const args = [this.step, ...operands.map((operand) => this.stepOf(operand, kind))];
    return [this.tape, this.tape.record({ code, type, args })];
  }

  /** Catches `a * b` and `a < b`, which would otherwise give nonsense in silence. */
  [Symbol.toPrimitive](): never {
    throw new TypeError("a kernel's values take methods, not operators: write a.mul(b) for a * b");
  }
}

export type Operand = Value | number;

/** One sample's worth of a 32-bit float. */
export class Value extends Traced {
  #value(code: PureCode, ...operands: Operand[]): Value {
    return new Value(...this.apply(code, 'float', operands));
  }
  #mask(code: PureCode, other: Operand): Mask {
    return new Mask(...this.apply(code, 'int', [other]));
  }

  /** @internal Another operand, as a value of the same kernel. */
  lift(operand: Operand): Value {
    return new Value(this.tape, this.stepOf(operand, 'float'));
  }

  add(other: Operand): Value {
    return this.#value('add', other);
  }
  sub(other: Operand): Value {
    return this.#value('sub', other);
  }
  mul(other: Operand): Value {
    return this.#value('mul', other);
  }
  div(other: Operand): Value {
    return this.#value('div', other);
  }
  /** `other − this`. */
  subFrom(other: Operand): Value {
    return this.lift(other).sub(this);
  }
  /** `1 / this`. */
  reciprocal(): Value {
    return this.lift(1).div(this);
  }
  neg(): Value {
    return this.#value('neg');
  }
  abs(): Value {
    return this.#value('abs');
  }
  sqrt(): Value {
    return this.#value('sqrt');
  }
  floor(): Value {
    return this.#value('floor');
  }
  /** To the nearest whole number. Halves go to the even one. */
  round(): Value {
    return this.#value('round');
  }
  /** A NaN gives way to `other`, here and in `max` and `clamp`. */
  min(other: Operand): Value {
    return this.#value('min', other);
  }
  max(other: Operand): Value {
    return this.#value('max', other);
  }
  clamp(low: Operand, high: Operand): Value {
    return this.max(low).min(high);
  }
  /** `this` where `amount` is 0, and `other` where it is 1. */
  blend(other: Operand, amount: Operand): Value {
    return this.subFrom(other).mul(amount).add(this);
  }

  lt(other: Operand): Mask {
    return this.#mask('lt', other);
  }
  le(other: Operand): Mask {
    return this.#mask('le', other);
  }
  gt(other: Operand): Mask {
    return this.lift(other).lt(this);
  }
  ge(other: Operand): Mask {
    return this.lift(other).le(this);
  }
  eq(other: Operand): Mask {
    return this.#mask('eq', other);
  }

  /** The sine of an angle in radians. */
  sin(): Value {
    return maths.sin<Value>(this);
  }
  /** sin(2π·this). */
  sinCycles(): Value {
    return maths.sinCycles<Value>(this);
  }
  /** cos(2π·this). */
  cosCycles(): Value {
    return this.add(0.25).sinCycles();
  }
  /** The tangent of an angle in radians. */
  tan(): Value {
    return maths.tan<Value>(this);
  }
  /** As with `**`, a negative value to a fractional power is NaN. */
  pow(exponent: Operand): Value {
    return maths.pow<Value>(this, this.lift(exponent));
  }
  exp2(): Value {
    return maths.exp2<Value>(this);
  }
  exp(): Value {
    return this.mul(Math.LOG2E).exp2();
  }
  log2(): Value {
    return maths.log2<Value>(this);
  }
  log(): Value {
    return this.log2().mul(Math.LN2);
  }
  tanh(): Value {
    return maths.tanh<Value>(this);
  }
  /** @internal */
  approximating(fn: ExactFunction, x: Value): Value {
    const args = [this.step, x.step];
    return new Value(x.tape, x.tape.record({ code: 'exact', type: 'float', fn, args }));
  }

  /** Rounds towards zero, and stops at the ends of the 32-bit range. NaN gives 0. */
  toInt(): Int {
    return new Int(...this.apply('toInt', 'int'));
  }
  /** The same 32 bits, as an integer. */
  bits(): Int {
    return new Int(...this.apply('bitsOf', 'int'));
  }
}

/** The sum of one value or more, taken in their order. */
export function sumOf(terms: readonly Value[]): Value {
  return terms.reduce((sum, term) => sum.add(term));
}

/** A factor this large is for hashing, where the fraction that it loses does not matter. */
const LEAST_HASH_FACTOR = 2 ** 16;

/** One sample's worth of a 32-bit integer. Its arithmetic wraps round. */
export class Int extends Traced {
  #int(code: PureCode, ...operands: (Int | number)[]): Int {
    return new Int(...this.apply(code, 'int', operands));
  }

  add(other: Int | number): Int {
    return this.#int('intAdd', other);
  }
  sub(other: Int | number): Int {
    return this.#int('intSub', other);
  }
  mul(other: Int | number): Int {
    if (typeof other === 'number' && other % 1 !== 0 && Math.abs(other) < LEAST_HASH_FACTOR) {
      throw new TypeError(`an integer has no fractions: write i.toFloat().mul(${other})`);
    }
    return this.#int('intMul', other);
  }
  abs(): Int {
    return this.#int('intAbs');
  }
  min(other: Int | number): Int {
    return this.#int('intMin', other);
  }
  max(other: Int | number): Int {
    return this.#int('intMax', other);
  }
  and(other: Int | number): Int {
    return this.#int('and', other);
  }
  or(other: Int | number): Int {
    return this.#int('or', other);
  }
  xor(other: Int | number): Int {
    return this.#int('xor', other);
  }
  shiftLeft(bits: number): Int {
    return this.#int('shiftLeft', bits);
  }
  /** Shifts zeros in. */
  shiftRight(bits: number): Int {
    return this.#int('shiftRight', bits);
  }
  /** Keeps the sign. */
  shiftRightSigned(bits: number): Int {
    return this.#int('shiftRightSigned', bits);
  }
  /** The signed value, as a float. */
  toFloat(): Value {
    return new Value(...this.apply('toFloat', 'float'));
  }
  /** The same 32 bits, as a float. */
  asFloat(): Value {
    return new Value(...this.apply('fromBits', 'float'));
  }
}

/** The result of a comparison. A kernel has no branches: it computes both sides and selects. */
export class Mask extends Traced {
  /** @internal */
  constructor(tape: Tape, step: number) {
    super(tape, step);
    tape.masks.push(step);
  }

  and(other: Mask): Mask {
    return new Mask(...this.apply('and', 'int', [other], 'mask'));
  }
  or(other: Mask): Mask {
    return new Mask(...this.apply('or', 'int', [other], 'mask'));
  }
  not(): Mask {
    return new Mask(...this.apply('xor', 'int', [-1], 'int'));
  }
  select(whenTrue: Operand, whenFalse: Operand): Value {
    return new Value(...this.apply('select', 'float', [whenTrue, whenFalse]));
  }
}
