import { Signal } from './signal.js';

/** The same functions without their first argument. */
export type AsMethods<Functions> = {
  readonly [Name in keyof Functions]: Functions[Name] extends (
    first: never,
    ...rest: infer Rest
  ) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

/** Makes each `f(signal, ...rest)` callable as `signal.f(...rest)`. */
export function installMethods(functions: Record<string, (...args: never[]) => unknown>): void {
  for (const [name, fn] of Object.entries(functions)) {
    // A method takes its key as its name, so stack traces show `lpf` where it was called.
    const { [name]: method } = {
      [name](this: Signal, ...rest: unknown[]): unknown {
        return Reflect.apply(fn, undefined, [this, ...rest]);
      },
    };
    Object.defineProperty(Signal.prototype, name, { value: method, configurable: true });
  }
}
