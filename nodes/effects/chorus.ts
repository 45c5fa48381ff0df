import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  memoize,
  sumOf,
  times,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { dryWet } from '../common/dry-wet.js';
import { FRACTION } from '../common/rules.js';
import { LFO_RATE, mostSeconds, SWEEP_SECONDS } from './sweep.js';

export interface ChorusOptions {
  /** How far each delay swings to either side, in seconds. Default 0.003. */
  depth?: Param;
  /** Of the swing, in Hz. Default 1.5. */
  rate?: Param;
  /** From 0 (dry) to 1 (wet). Default 0.5. */
  mix?: Param;
  /** The middle of the swing, in seconds. Default 0.02. */
  delay?: Param;
  /** How many delayed copies there are, up to 64. Default 3. */
  voices?: number;
}

const OPTIONS = {
  depth: SWEEP_SECONDS.or(0.003),
  rate: LFO_RATE.or(1.5),
  mix: FRACTION.or(0.5),
  delay: SWEEP_SECONDS.or(0.02),
  voices: is.integer({ min: 1, max: 64 }).or(3),
};

const ensemble = memoize((voices: number) =>
  defineNode(
    'chorus',
    { audio: ['s'], params: ['depth', 'rate', 'mix', 'delay'], fixed: ['longest'] },
    (k, { s, depth, rate, mix, delay, longest }) => {
      const [middle, swing] = [delay, depth].map((seconds) => seconds.max(0).mul(k.sampleRate));
      const phase = k.phase(rate);
      const line = k.delayLine(longest.mul(k.sampleRate));
      line.write(s);
      const copies = times(voices, (voice) => {
        const lfo = phase.shift(k.of(voice / voices)).sine();
        return line.read(middle.add(swing.mul(lfo)));
      });
      return dryWet(s, sumOf(copies).mul(1 / voices), mix);
    },
  ),
);

/**
 * Thickens a sound with copies that drift in time. The wet signal is the mean of
 * x(t − delay − depth·lfoᵢ), where the sine LFOs start evenly spread round the cycle, from 0.
 * A signal for `delay` or `depth` has room for a second.
 *
 * @example
 * saw(220).gain(0.3).chorus({ rate: 0.8, voices: 4 });
 */
export function chorus(s: Signal, options?: ChorusOptions): Signal {
  checkOne('chorus', 's', s, is.signal);
  const { depth, rate, mix, delay, voices } = checkOptions('chorus', options, OPTIONS);
  return ensemble(voices)(s, depth, rate, mix, delay, mostSeconds(delay) + mostSeconds(depth));
}
