import {
  check,
  checkEach,
  defineNode,
  durationOf,
  is,
  isList,
  named,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { mix } from '../arithmetic/add.js';
import { belowNyquist, fadeShareFor } from './below-nyquist.js';

const partial = defineNode(
  'additive',
  { params: ['amp', 'f0', 'detune'], fixed: ['harmonic', 'fadeShare'] },
  (k, { amp, f0, detune, harmonic, fadeShare }) => {
    const fundamental = f0.mul(detune);
    const level = belowNyquist(k, fundamental.mul(harmonic), fadeShare).mul(amp);
    return k.phase(fundamental).harmonic(harmonic).sine().mul(level);
  },
);

/**
 * A sum of harmonics: Σ ampsₖ·sin(2π·k·∫detune·f0), with k from 1. They stay locked in phase
 * however the pitch moves. Partials past Nyquist are silent, and if the pitch is a signal they fade
 * out over the last 2% below it. Each partial ends with its amplitude, and the whole with the last
 * of them.
 *
 * @param f0 In Hz.
 * @param amps A linear amplitude for each harmonic.
 * @param detune A ratio by which every frequency is multiplied.
 * @example
 * additive(220, [0.3, decay(0.4).gain(0.2), 0.1, decay(0.1).gain(0.1)]);
 */
export function additive(f0: Param, amps: ArrayLike<Param>, detune: Param = 1): Signal {
  check(
    'additive',
    { f0, amps, detune },
    { f0: is.param(), amps: is.kind('an array', isList), detune: is.param() },
  );
  if (amps.length === 0) throw new RangeError('additive: amps must hold at least one amplitude');
  const levels = checkEach('additive', 'amps', Array.from(amps), is.param());
  const fadeShare = fadeShareFor(f0, detune);
  return named('additive', () =>
    mix(
      levels.map((amp, i) =>
        partial(amp, f0, detune, i + 1, fadeShare, { duration: durationOf(amp) }),
      ),
    ),
  );
}
