import {
  check,
  checkOptions,
  defineNode,
  is,
  named,
  times,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { mix } from '../arithmetic/add.js';
import { lpf } from '../filters/state-variable.js';
import { belowNyquist, fadeShareFor } from './below-nyquist.js';

export interface BasicVocoderOptions {
  /** Each band's width, as a share of `f0`. Default 0.2. */
  bwFactor?: Param;
  /** The least width of a band, in Hz. Default 20. */
  bwFloor?: Param;
}

const ARGUMENTS = {
  s: is.signal,
  f0: is.param({ above: 0, unit: 'Hz' }),
  n: is.integer({ min: 1, max: 4096 }),
  fNew: is.param({ min: 0, unit: 'Hz' }),
};
const OPTIONS = {
  bwFactor: is.param({ min: 0 }).or(0.2),
  bwFloor: is.param({ min: 0, unit: 'Hz' }).or(20),
};

/** The sine and the cosine, as shifts in cycles. */
const QUADRATURE = [0, 0.25];

const halfWidth = defineNode(
  'basicVocoder',
  { params: ['f0', 'bwFactor', 'bwFloor'] },
  (_, { f0, bwFactor, bwFloor }) => f0.mul(bwFactor).max(bwFloor).mul(0.5),
);

/** With a carrier of amplitude √2, a partial keeps its level down to 0 Hz and up again. */
const heterodyne = defineNode(
  'basicVocoder',
  { audio: ['s'], params: ['pitch'], fixed: ['harmonic', 'shift', 'fadeShare'] },
  (k, { s, pitch, harmonic, shift, fadeShare }) => {
    const level = belowNyquist(k, pitch.mul(harmonic), fadeShare).mul(Math.SQRT2);
    return k.phase(pitch).harmonic(harmonic).shift(shift).sine().mul(level).mul(s);
  },
);

/**
 * Gives a pitched sound another pitch, by moving the band at k·f0 to k·fNew for k = 1…n. Each band
 * is shifted down to 0 Hz, low-passed and shifted up again. That is done in quadrature, so a
 * partial keeps its level whatever its phase. A band is max(bwFloor, bwFactor·f0) wide between its
 * −3 dB points, and is silent if either of its places is past Nyquist.
 *
 * @param f0 The pitch that `s` has, in Hz.
 * @param n How many harmonics to keep.
 * @param fNew The pitch that it is to have, in Hz.
 * @example
 * saw(110).gain(0.3).basicVocoder(110, 20, line(110, 2, 165));
 */
export function basicVocoder(
  s: Signal,
  f0: Param,
  n: number,
  fNew: Param,
  options?: BasicVocoderOptions,
): Signal {
  check('basicVocoder', { s, f0, n, fNew }, ARGUMENTS);
  const { bwFactor, bwFloor } = checkOptions('basicVocoder', options, OPTIONS);
  return named('basicVocoder', () => {
    const cutoff = halfWidth(f0, bwFactor, bwFloor);
    const moved = (harmonic: number, shift: number): Signal => {
      const band = lpf(heterodyne(s, f0, harmonic, shift, fadeShareFor(f0)), cutoff);
      return heterodyne(band, fNew, harmonic, shift, fadeShareFor(fNew));
    };
    return mix(times(n, (i) => QUADRATURE.map((shift) => moved(i + 1, shift))).flat());
  });
}
