// How long an effect goes on after its input has ended. A `tail` option overrides all of this.
import type { Param } from '../../graph/index.js';

/** Where a dying sound is taken to have ended. */
export const SILENT_DB = -90;

/** A decay time is that of a fall by 60 dB, which is a factor of 1,000. */
export const NEPERS_IN_60_DB = Math.log(1000);

/** For a loop that never dies away, or that a signal steers. */
const UNKNOWN_SECONDS = 10;

/** The seconds to −90 dB, in whole trips, for a loop that scales by `gain` every `tripSeconds`. */
export function ringOutOfLoop(tripSeconds: Param, gain: Param): number {
  if (gain === 0) return 0;
  if (typeof tripSeconds !== 'number' || typeof gain !== 'number' || Math.abs(gain) >= 1) {
    return UNKNOWN_SECONDS;
  }
  return tripSeconds * Math.ceil(SILENT_DB / (20 * Math.log10(Math.abs(gain))));
}

/** The seconds to −90 dB for a sound that falls by 60 dB in `decaySeconds`. */
export function ringOutOfDecay(decaySeconds: Param): number {
  return typeof decaySeconds === 'number' ? (decaySeconds * SILENT_DB) / -60 : UNKNOWN_SECONDS;
}
