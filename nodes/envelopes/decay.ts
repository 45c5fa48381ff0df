import { check, defineNode, is, type Signal } from '../../graph/index.js';
import { SILENT_DB } from '../common/ring-out.js';
import { halved } from './curves.js';

/** The level at which a dying envelope ends. */
const FAINTEST = 10 ** (SILENT_DB / 20);

/** The half-lives in a fall of 90 dB: just under 15. */
export const HALF_LIVES_TO_END = -Math.log2(FAINTEST);

/** The share of its level that a dying envelope has left at its end. */
export function shareAtEnd(halfLife: number): number {
  return halfLife > 0 ? FAINTEST : 0;
}

const halving = defineNode('decay', { fixed: ['halfLife'] }, (k, { halfLife }) =>
  halved(k, k.framesSince(0), halfLife),
);

/**
 * An exponential decay from 1: 2^(−t/halfLife). It ends at −90 dB, after about 15 half-lives.
 *
 * @param halfLife In seconds.
 * @example
 * sinosc(decay(0.1), 880); // a ping
 */
export function decay(halfLife: number): Signal {
  check('decay', { halfLife }, { halfLife: is.seconds });
  const duration = halfLife * HALF_LIVES_TO_END;
  return halving(halfLife, { duration, finalValue: shareAtEnd(halfLife) });
}
