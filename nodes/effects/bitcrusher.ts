import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { spoiltBy } from '../common/non-finite.js';

export interface BitcrusherOptions {
  /** From 1 to 32. A fraction gives step sizes in between, so it can be swept. Default 8. */
  bitDepth?: Param;
  /**
   * The frames for which each sample is held. A fraction gives runs of that length on average.
   * Default 1.
   */
  sampleRateReduction?: Param;
}

const MOST_BITS = 32;

/** A 32-bit float counts exactly up to 2^24. */
const LONGEST_RUN = 2 ** 24;

const OPTIONS = {
  bitDepth: is.param({ min: 1, max: MOST_BITS }).or(8),
  sampleRateReduction: is.param({ min: 1, max: LONGEST_RUN }).or(1),
};

const quantizer = defineNode('bitcrusher', { audio: ['s'], params: ['bits'] }, (_, { s, bits }) => {
  const fullScale = bits.clamp(1, MOST_BITS).sub(1).exp2();
  const level = s.mul(fullScale).round().clamp(fullScale.neg(), fullScale.sub(1));
  return spoiltBy(level.div(fullScale), s);
});

const holder = defineNode('bitcrusher', { audio: ['s'], params: ['run'] }, (k, { s, run }) => {
  const held = k.state(0);
  const framesLeft = k.state(0);
  const isDue = framesLeft.value.le(0);
  framesLeft.set(framesLeft.value.add(isDue.select(run.clamp(1, LONGEST_RUN).sub(1), -1)));
  return held.set(spoiltBy(isDue.select(s, held.value), s.add(held.value)));
});

/**
 * The grit of a cheap converter. It rounds to the 2^bitDepth levels of a signed integer, so silence
 * stays silent, and the first sample of each run of `sampleRateReduction` frames fills the run.
 *
 * @example
 * sinosc(0.5, 220).bitcrusher({ bitDepth: 4, sampleRateReduction: 8 });
 */
export function bitcrusher(s: Signal, options?: BitcrusherOptions): Signal {
  checkOne('bitcrusher', 's', s, is.signal);
  const { bitDepth, sampleRateReduction } = checkOptions('bitcrusher', options, OPTIONS);
  const rounded = quantizer(s, bitDepth);
  return sampleRateReduction === 1 ? rounded : holder(rounded, sampleRateReduction);
}
