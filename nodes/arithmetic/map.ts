import {
  applyKernel,
  checkEach,
  checkOne,
  is,
  memoize,
  times,
  trace,
  type Callback,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { shortestOf } from './operands.js';

const INPUT_COUNT = is.integer({ min: 1, max: 1000 });

const caller = memoize((count: number) =>
  trace('map', ['callback', ...times(count, () => 'audio' as const)], (_, inputs) => {
    const [fn, ...samples] = inputs as unknown as [Callback, ...Value[]];
    return fn.call(...samples);
  }),
);

/**
 * Calls a JavaScript function for each sample, with one argument from each signal, for as long as
 * the shortest. It works anywhere, but is the slow path: `defineNode` compiles the same maths.
 *
 * @example
 * map((x, y) => Math.max(x, y), sinosc(0.5, 220), sinosc(0.5, 331));
 */
export function map(fn: (...samples: number[]) => number, ...signals: Param[]): Signal {
  checkOne('map', 'fn', fn, is.fn());
  checkOne('map', 'the number of signals', signals.length, INPUT_COUNT);
  checkEach('map', 'signals', signals, is.param());
  return applyKernel(caller(signals.length), [fn, ...signals], shortestOf(...signals));
}
