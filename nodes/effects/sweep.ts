// What the effects that sweep a delay have in common.
import { is, LONGEST_DELAY_SECONDS, type Param } from '../../graph/index.js';

export const LFO_RATE = is.param({ unit: 'Hz' });

/** No effect's delay line is longer than two of these. */
export const SWEEP_SECONDS = is.param({ min: 0, max: LONGEST_DELAY_SECONDS / 2, unit: 'seconds' });

/** The most that a time can be, for sizing a delay line. A signal is held within a second. */
export function mostSeconds(seconds: Param): number {
  return typeof seconds === 'number' ? seconds : 1;
}
