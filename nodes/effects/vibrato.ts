import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  named,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { fnSound } from '../generators/fn-sound.js';
import { sinosc } from '../generators/sinosc.js';
import { LFO_RATE, mostSeconds, SWEEP_SECONDS } from './sweep.js';

export interface VibratoOptions {
  /**
   * How far the delay swings to either side, in seconds. A signal is held within 1. Default 0.003.
   */
  strength?: Param;
  /** In Hz. Default 5. */
  rate?: Param;
  /** Takes the place of the sine, and of `rate`: from the time in seconds to a number within ±1. */
  modFunc?: (t: number) => number;
}

const FINITE = is.number();

const OPTIONS = {
  strength: SWEEP_SECONDS.or(0.003),
  rate: LFO_RATE.or(5),
  modFunc: is.fn<(t: number) => number>().optional,
};

const wavering = defineNode(
  'vibrato',
  { audio: ['s'], params: ['strength', 'm'], fixed: ['mostStrength'] },
  (k, { s, strength, m, mostStrength }) => {
    const line = k.delayLine(mostStrength.mul(2).mul(k.sampleRate));
    line.write(s);
    const swing = strength.clamp(0, mostStrength).mul(k.sampleRate);
    return line.read(m.clamp(-1, 1).add(1).mul(swing));
  },
);

/**
 * Makes the pitch waver: x(t − strength·(1 + m(t))), where m is sin(2π·∫rate) or `modFunc`. With
 * the sine, each frequency swings by 2π·rate·strength of itself.
 *
 * @example
 * saw(330).gain(0.3).vibrato({ strength: 0.0005, rate: 6 });
 */
export function vibrato(s: Signal, options?: VibratoOptions): Signal {
  checkOne('vibrato', 's', s, is.signal);
  const { strength, rate, modFunc } = checkOptions('vibrato', options, OPTIONS);
  return named('vibrato', () => {
    const modulation = modFunc
      ? fnSound(s.duration, 1, (_, t) =>
          checkOne('vibrato', 'the result of modFunc', modFunc(t), FINITE),
        )
      : sinosc(1, rate);
    return wavering(s, strength, modulation, mostSeconds(strength));
  });
}
