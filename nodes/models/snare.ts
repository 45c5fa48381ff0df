import { check, checkOptions, is, named, type Signal } from '../../graph/index.js';
import { decay } from '../envelopes/decay.js';
import { noise } from '../generators/noise.js';

export interface SnareOptions {
  /** Chooses the noise. Snares of one seed have the same noise. Default 1234. */
  seed?: number;
}

/**
 * The simplest drum: `noise(decay(halfLife), { seed })`. It ends at −90 dB.
 *
 * @param halfLife In seconds.
 * @example
 * snare(0.03).gain(0.5);
 */
export function snare(halfLife: number, options?: SnareOptions): Signal {
  check('snare', { halfLife }, { halfLife: is.seconds });
  const { seed } = checkOptions('snare', options, { seed: is.integer().or(1234) });
  return named('snare', () => noise(decay(halfLife), { seed }));
}
