import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { FRACTION } from '../common/rules.js';
import { LFO_RATE } from './sweep.js';

export interface TremoloOptions {
  /** In Hz. Default 5. */
  rate?: Param;
  /** How far the gain dips, from 0 to 1. Default 0.5. */
  depth?: Param;
  /** Another name for `depth`. */
  strength?: Param;
}

const OPTIONS = { rate: LFO_RATE.or(5), depth: FRACTION.optional, strength: FRACTION.optional };

const pulsing = defineNode(
  'tremolo',
  { audio: ['s'], params: ['rate', 'depth'] },
  (k, { s, rate, depth }) => {
    const dip = k.phase(rate).sine().subFrom(1).mul(depth.clamp(0, 1).mul(0.5));
    return s.mul(dip.subFrom(1));
  },
);

/**
 * Makes the level pulse, with the gain 1 − depth·(1 − lfo)/2, where lfo is sin(2π·∫rate).
 *
 * @example
 * tri(220).gain(0.4).tremolo({ rate: 6, depth: 0.8 });
 */
export function tremolo(s: Signal, options?: TremoloOptions): Signal {
  checkOne('tremolo', 's', s, is.signal);
  const { rate, depth, strength } = checkOptions('tremolo', options, OPTIONS);
  if (depth !== undefined && strength !== undefined) {
    throw new TypeError('tremolo: strength is another name for depth, so give only one of them');
  }
  return pulsing(s, rate, depth ?? strength ?? 0.5);
}
