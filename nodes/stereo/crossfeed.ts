import {
  check,
  defineNode,
  is,
  reshape,
  splitChannels,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { FRACTION } from '../common/rules.js';

const crossed = defineNode(
  'crossfeed',
  { audio: ['left', 'right'], params: ['amount'] },
  (_, { left, right, amount }) => {
    const crosses = amount.clamp(0, 1);
    const stays = crosses.subFrom(1);
    return [left.mul(stays).add(right.mul(crosses)), right.mul(stays).add(left.mul(crosses))];
  },
);

/**
 * Feeds each side of a stereo signal into the other: L′ = (1 − amount)·L + amount·R, and the mirror
 * of that. A mono signal is doubled.
 *
 * @param amount From 0 to 1. 0 changes nothing, 0.5 centres, and 1 swaps the sides.
 * @example
 * stereo(saw(110), tri(165)).crossfeed(0.25).gain(0.3);
 */
export function crossfeed(s: Signal, amount: Param): Signal {
  check('crossfeed', { s, amount }, { s: is.signal, amount: FRACTION });
  if (s.channels === 1) return reshape('crossfeed', s, { channels: 2 });
  if (s.channels > 2) {
    throw new RangeError(`crossfeed: s must be stereo or mono, and has ${s.channels} channels`);
  }
  const [left, right] = splitChannels(s);
  return crossed(left, right, amount);
}
