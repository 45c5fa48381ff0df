import { check, checkOptions, is, named, type Param, type Signal } from '../../graph/index.js';
import { adsr, ADSR_OPTIONS, SUSTAIN } from '../envelopes/adsr.js';
import { sinosc } from '../generators/sinosc.js';

export interface ToneOptions {
  /** The peak, as a multiple of `amp`. Default 2. */
  attackFactor?: number;
  /** Seconds to rise to the peak. Default 0.005. */
  attack?: number;
  /** Seconds to fall from the peak to `amp`. Default 0.05. */
  decay?: number;
  /** The half-life of the release, in seconds. Default 0.2. */
  release?: number;
}

const ARGUMENTS = { amp: is.param(), freq: is.param(), duration: SUSTAIN };
const OPTIONS = { ...ADSR_OPTIONS, attackFactor: ADSR_OPTIONS.attackFactor.or(2) };

/**
 * A plain note: `sinosc(adsr(amp, duration, options), freq)`. It ends when its release has fallen
 * by 90 dB, which takes about 15 half-lives.
 *
 * @param amp The linear level of the sustain. The peak is `attackFactor` times as high.
 * @param freq In Hz.
 * @param duration The sustain in seconds, or a gate as for `adsr`.
 * @example
 * tone(0.25, 440, 0.5, { release: 0.05 });
 */
export function tone(amp: Param, freq: Param, duration: Param, options?: ToneOptions): Signal {
  check('tone', { amp, freq, duration }, ARGUMENTS);
  const stages = checkOptions('tone', options, OPTIONS);
  return named('tone', () => sinosc(adsr(amp, duration, stages), freq));
}
