import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { dryWet } from '../common/dry-wet.js';
import { FRACTION } from '../common/rules.js';
import { recirculate } from './recirculate.js';
import { LFO_RATE, mostSeconds, SWEEP_SECONDS } from './sweep.js';

export interface FlangerOptions {
  /** The longest delay, in seconds. A signal is held within 1. Default 0.002. */
  depth?: Param;
  /** Of the sweep, in Hz. Default 0.25. */
  rate?: Param;
  /** From 0 (dry) to 1 (wet). Default 0.5. */
  mix?: Param;
  /** Within ±0.99. The wet signal's resonances peak at 1/(1 − |feedback|). Default 0.5. */
  feedback?: Param;
}

const MOST_FEEDBACK = 0.99;

const OPTIONS = {
  depth: SWEEP_SECONDS.or(0.002),
  rate: LFO_RATE.or(0.25),
  mix: FRACTION.or(0.5),
  feedback: is.param({ min: -MOST_FEEDBACK, max: MOST_FEEDBACK }).or(0.5),
};

const sweptFrames = defineNode(
  'flanger',
  { params: ['depth', 'rate'], fixed: ['longest'] },
  (k, { depth, rate, longest }) => {
    const middle = depth.clamp(0, longest).mul(k.sampleRate.mul(0.5));
    return k.phase(rate).sine().add(1).mul(middle);
  },
);

const sweptComb = defineNode(
  'flanger',
  { audio: ['s'], params: ['frames', 'mix', 'feedback'], fixed: ['longest'] },
  (k, { s, frames, mix, feedback, longest }) => {
    const gain = feedback.clamp(-MOST_FEEDBACK, MOST_FEEDBACK);
    return dryWet(s, recirculate(k, s, gain, frames, longest.mul(k.sampleRate)), mix);
  },
);

/**
 * The sweep of a jet plane. The wet signal is x + feedback·wet, delayed by depth·(1 + lfo)/2, where
 * lfo is sin(2π·∫rate). The delay goes all the way down to 0.
 *
 * @example
 * noise(0.2).flanger({ depth: 0.004, feedback: 0.7 });
 */
export function flanger(s: Signal, options?: FlangerOptions): Signal {
  checkOne('flanger', 's', s, is.signal);
  const { depth, rate, mix, feedback } = checkOptions('flanger', options, OPTIONS);
  const longest = mostSeconds(depth);
  return sweptComb(s, sweptFrames(depth, rate, longest), mix, feedback, longest);
}
