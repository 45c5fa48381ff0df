import { check, checkOptions, is, named, type Param, type Signal } from '../../graph/index.js';
import { trim } from '../editing/trim.js';
import { grow } from '../envelopes/grow.js';
import { line } from '../envelopes/line.js';
import { sinosc } from '../generators/sinosc.js';

export interface ChirpOptions {
  /** `'line'` (the default) sweeps evenly in Hz, and `'expon'` evenly in pitch. */
  shape?: 'line' | 'expon';
}

const SWEEPS = {
  line: { curve: line, freq: is.number({ unit: 'Hz' }) },
  expon: { curve: grow, freq: is.number({ above: 0, unit: 'Hz' }) },
};

/**
 * A sine sweep: `sinosc(amp, line(startFreq, seconds, endFreq))`, or the same with `grow`. It ends
 * after `seconds`, or earlier if `amp` does.
 *
 * @param amp Linear amplitude.
 * @param startFreq In Hz.
 * @param endFreq In Hz.
 * @example
 * chirp(0.3, 20, 20000, 3, { shape: 'expon' });
 */
export function chirp(
  amp: Param,
  startFreq: number,
  endFreq: number,
  seconds: number,
  options?: ChirpOptions,
): Signal {
  const { shape } = checkOptions('chirp', options, { shape: is.oneOf('line', 'expon').or('line') });
  const { curve, freq } = SWEEPS[shape];
  check(
    'chirp',
    { amp, startFreq, endFreq, seconds },
    { amp: is.param(), startFreq: freq, endFreq: freq, seconds: is.seconds },
  );
  return named('chirp', () => trim(sinosc(amp, curve(startFreq, seconds, endFreq)), 0, seconds));
}
