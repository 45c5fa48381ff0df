import {
  check,
  checkOptions,
  defineNode,
  durationOf,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';

export interface SinoscOptions {
  /** Where in its cycle it starts, from 0 to 1. Default 0. */
  phase?: number;
  /** Phase modulation, in cycles. Default 0. */
  pm?: Param;
}

const ARGUMENTS = { amp: is.param(), freq: is.param() };
const OPTIONS = { phase: is.number().or(0), pm: is.param().or(0) };

const sine = defineNode(
  'sinosc',
  { params: ['amp', 'freq', 'pm'], fixed: ['phase'] },
  (k, { amp, freq, pm, phase }) => k.phase(freq).shift(phase).shift(pm).sine().mul(amp),
);

/**
 * A sine wave: amp·sin(2π(phase + pm + ∫freq)). It ends when `amp` does.
 *
 * @param amp Linear amplitude.
 * @param freq In Hz.
 * @example
 * sinosc(0.5, sinosc(6, 5).add(440)); // A4, with vibrato
 */
export function sinosc(amp: Param, freq: Param, options?: SinoscOptions): Signal {
  check('sinosc', { amp, freq }, ARGUMENTS);
  const { phase, pm } = checkOptions('sinosc', options, OPTIONS);
  return sine(amp, freq, pm, phase, { duration: durationOf(amp) });
}
