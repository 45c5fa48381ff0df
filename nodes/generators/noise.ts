import {
  check,
  checkOptions,
  defineNode,
  durationOf,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';

export interface NoiseOptions {
  /** Pins this noise, whatever else is in the graph and whatever the sink's seed. */
  seed?: number;
}

const white = defineNode('noise', { params: ['amp'] }, (k, { amp }) => k.random().mul(amp));

/**
 * Noise, uniform between −amp and amp. Each call makes a noise of its own, and a graph gives the same
 * samples on every render. It ends when `amp` does.
 *
 * @example
 * noise(0.3).lpf(500);
 */
export function noise(amp: Param = 1, options?: NoiseOptions): Signal {
  check('noise', { amp }, { amp: is.param() });
  const { seed } = checkOptions('noise', options, { seed: is.seed });
  return white(amp, { duration: durationOf(amp), seed });
}
