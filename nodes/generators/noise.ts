import {
  check,
  checkOptions,
  defineNode,
  downmix,
  durationOf,
  is,
  memoize,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { brown, pink } from './noise-colors.js';

export interface NoiseOptions {
  /** Pins this noise, whatever else is in the graph and whatever the sink's seed. */
  seed?: number;
  /** `'white'` (the default) is level. `'pink'` falls by 3 dB an octave, and `'brown'` by 6. */
  color?: 'white' | 'pink' | 'brown';
}

const OPTIONS = { seed: is.seed, color: is.oneOf('white', 'pink', 'brown').or('white') };

const white = defineNode('noise', { params: ['amp'] }, (k, { amp }) => k.random().mul(amp));

/** Filtered noise is nearly Gaussian: under one sample in a million is this many deviations out. */
const CREST_FACTOR = 5;
/** Uniform noise has a standard deviation of its amplitude over √3. */
const UNFILTERED_AMP = Math.sqrt(3) / CREST_FACTOR;

const COLORS = { pink, brown };

const colored = memoize((color: keyof typeof COLORS) =>
  defineNode('noise', { audio: ['s'], params: ['amp'] }, (k, { s, amp }) =>
    COLORS[color](k, s).clamp(-1, 1).mul(amp),
  ),
);

/**
 * Noise between −amp and amp. White noise is uniform, so its RMS is amp/√3. Pink and brown noise
 * have an RMS of amp/5 at every sample rate, and slope from 10 Hz up. Each call makes a noise of
 * its own, and a graph gives the same samples on every render. It ends when `amp` does.
 *
 * @example
 * noise(0.3).lpf(500);
 * noise(sinosc(0.4, 0.15).add(0.6), { color: 'pink' }); // surf
 */
export function noise(amp: Param = 1, options?: NoiseOptions): Signal {
  check('noise', { amp }, { amp: is.param() });
  const { seed, color } = checkOptions('noise', options, OPTIONS);
  const duration = durationOf(amp);
  if (color === 'white') return white(amp, { duration, seed });
  const monoAmp = typeof amp === 'number' ? amp : downmix(amp);
  return colored(color)(white(UNFILTERED_AMP, { duration, seed }), monoAmp);
}
