// A test case is written as code first and then run, so what a failure prints is exactly what
// failed.
import fc from 'fast-check';
import { Signal } from '../../graph/index.js';
import * as library from '../portable.js';

/** Runs statements that this folder has written, with the library and `extras` in scope. */
export function runCode<Result>(statements: string, extras: Record<string, unknown> = {}): Result {
  const scope = { ...library, ...extras };
  return new Function(...Object.keys(scope), `{ ${statements} }`)(...Object.values(scope));
}

const printers = new WeakMap<Signal, () => string>();

// Signals are frozen, so fast-check finds each one's printer through the prototype.
Object.defineProperty(Signal.prototype, fc.toStringMethod, {
  configurable: true,
  get(this: Signal) {
    return printers.get(this);
  },
});

/** The signal that an expression makes. fast-check prints it as that expression. */
export function signalFrom(expression: string): Signal {
  const signal = runCode<Signal>(`return ${expression};`);
  printers.set(signal, () => expression);
  return signal;
}

/** A number with few enough digits to read. */
export function rounded(value: number, digits = 4): number {
  return Number(value.toPrecision(digits));
}
