import { checkOne, checkOptions, is, named, type Param, type Signal } from '../../graph/index.js';
import { CUTOFF, QUALITY } from '../common/rules.js';
import { FLATTEST_Q, lpf } from './state-variable.js';

export interface ProtectOptions {
  /** In Hz. Default 4,000. */
  cutoff?: Param;
  /** The gain at the cutoff. Default 0.7071, the flattest. */
  q?: Param;
}

/**
 * A low-pass filter that takes the edge off a naive waveform: `lpf(s, cutoff, q)`. It cannot remove
 * aliases that have already folded below the cutoff. `saw`, `sq` and `tri` have none, and do not
 * need it.
 *
 * @example
 * squareWave(1, 220).protect({ cutoff: 2000 }).gain(0.2);
 */
export function protect(s: Signal, options?: ProtectOptions): Signal {
  checkOne('protect', 's', s, is.signal);
  const { cutoff, q } = checkOptions('protect', options, {
    cutoff: CUTOFF.or(4000),
    q: QUALITY.or(FLATTEST_Q),
  });
  return named('protect', () => lpf(s, cutoff, q));
}
