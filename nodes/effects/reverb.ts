import {
  checkOne,
  checkOptions,
  is,
  named,
  route,
  splitChannels,
  times,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { mixDryWet } from '../common/dry-wet.js';
import { ringOutOfDecay } from '../common/ring-out.js';
import { FRACTION } from '../common/rules.js';
import { diffuser, LONGEST_DECAY_SECONDS, network } from './reverb-network.js';

export interface ReverbOptions {
  /** The seconds in which it falls by 60 dB, up to 1,000. Default 2. */
  decay?: Param;
  /** From 0 to 1. At f Hz it dies about 1 + damping·(f/4000)² times as fast. Default 0.3. */
  damping?: Param;
  /** From 0 (dry) to 1 (wet). Default 0.3. */
  mix?: Param;
  /**
   * Seconds to go on after the input. By default 1.5·decay, which is −90 dB, or 10 if `decay` is a
   * signal.
   */
  tail?: number;
}

const OPTIONS = {
  decay: is.param({ min: 0, max: LONGEST_DECAY_SECONDS, unit: 'seconds' }).or(2),
  damping: FRACTION.or(0.3),
  mix: FRACTION.or(0.3),
  tail: is.seconds.optional,
};

type Feeds = [Signal, Signal, Signal, Signal, Signal, Signal, Signal, Signal];

/**
 * A smooth, wide hall, from a feedback delay network. It rings on after its input. Before damping,
 * the wet signal has about the power of the dry one, whatever the decay.
 *
 * Mono becomes stereo. More channels are taken in pairs, each with a hall of its own.
 *
 * @example
 * saw(330).mul(line(0.4, 0.2, 0)).reverb({ decay: 3, mix: 0.4 });
 */
export function reverb(s: Signal, options?: ReverbOptions): Signal {
  checkOne('reverb', 's', s, is.signal);
  const { decay, damping, mix, tail } = checkOptions('reverb', options, OPTIONS);
  const duration = s.duration + (tail ?? ringOutOfDecay(decay));
  return named('reverb', () => {
    const sides = splitChannels(s);
    const halls = times(Math.ceil(s.channels / 2), (pair) => {
      const [left, right = left] = sides.slice(2 * pair);
      const feeds = splitChannels(diffuser(left, right, decay, { duration })) as Feeds;
      return network(...feeds, decay, damping);
    });
    const picks = times(Math.max(2, s.channels), (i) => ({ input: i >> 1, channel: i % 2 }));
    return mixDryWet(s, route('reverb', halls, picks, duration), mix);
  });
}
