import {
  check,
  defineNode,
  downmix,
  is,
  splitChannels,
  sum,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { POSITION } from '../common/rules.js';

const balance = defineNode(
  'mono',
  { audio: ['left', 'right'], params: ['position'] },
  (_, { left, right, position }) => {
    const share = position.clamp(-1, 1).add(1).mul(0.5);
    return left.mul(share.subFrom(1)).add(right.mul(share));
  },
);

/**
 * One channel out of two: ((1 − position)·L + (1 + position)·R)/2. Of more channels it is the mean,
 * and a mono signal is returned as it is.
 *
 * @param position From −1 (the left alone) to 1 (the right alone).
 * @example
 * stereo(saw(110), tri(220)).mono(sinosc(1, 0.5));
 */
export function mono(s: Signal, position: Param = 0): Signal {
  check('mono', { s, position }, { s: is.signal, position: POSITION });
  if (s.channels !== 2) return downmix(s);
  const [left, right] = splitChannels(s);
  return typeof position === 'number'
    ? sum('mono', [left, right], [(1 - position) / 2, (1 + position) / 2])
    : balance(left, right, downmix(position));
}
