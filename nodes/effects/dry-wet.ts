import { is, type Value } from '../../graph/index.js';

/** The rule for a `mix`, and for any other Param from 0 to 1. */
export const FRACTION = is.param({ min: 0, max: 1 });

/** (1 − mix)·dry + mix·wet. In this form both ends are exact. */
export function dryWet(dry: Value, wet: Value, mix: Value): Value {
  const share = mix.clamp(0, 1);
  return dry.mul(share.subFrom(1)).add(wet.mul(share));
}
