import { defineNode, type Value } from '../../graph/index.js';

/** (1 − mix)·dry + mix·wet. In this form both ends are exact. */
export function dryWet(dry: Value, wet: Value, mix: Value): Value {
  const share = mix.clamp(0, 1);
  return dry.mul(share.subFrom(1)).add(wet.mul(share));
}

/** `dryWet` as a node, for an effect whose wet sound is a signal of its own. */
export const mixDryWet = defineNode(
  'dryWet',
  { audio: ['dry', 'wet'], params: ['mix'] },
  (_, { dry, wet, mix }) => dryWet(dry, wet, mix),
);
