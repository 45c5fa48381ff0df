// The engine resets a node, and warns, when its state is not finite at the end of a block. `min`,
// `max` and `select` can drop a NaN before it gets that far.
import type { Value } from '../../graph/index.js';

/** `value`, or NaN where `source` is not finite: x − x is 0 only for a finite x. */
export function spoiltBy(value: Value, source: Value): Value {
  return value.add(source.sub(source));
}

export function finiteOrZero(value: Value): Value {
  return value.abs().lt(Infinity).select(value, 0);
}
