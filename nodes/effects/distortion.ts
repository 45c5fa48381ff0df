import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  memoize,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { lookAhead } from '../common/look-ahead.js';
import { oversampled, upsamplingLatency, type Oversampling } from './oversample.js';

export interface DistortionOptions {
  /** Linear, before the clipping. Default 20. */
  gain?: Param;
  /** The level at which it clips. Default 0.8. */
  threshold?: Param;
  /** Clips at this many times the sample rate. Default 1. */
  oversample?: Oversampling;
}

const OPTIONS = {
  gain: is.param().or(20),
  threshold: is.param({ min: 0 }).or(0.8),
  oversample: is.oneOf(1, 2, 4, 8).or(1),
};

const INPUTS = { audio: ['s'], params: ['gain', 'threshold'] } as const;

const clipper = defineNode('distortion', INPUTS, (_, { s, gain, threshold }) => {
  const limit = threshold.max(0);
  return s.mul(gain).clamp(limit.neg(), limit);
});

const oversampledClipper = memoize((factor: Oversampling) =>
  defineNode('distortion', INPUTS, (k, { s, gain, threshold }) => {
    // The threshold waits for the sound. Until it arrives there is only the filter's pre-ringing.
    const latency = upsamplingLatency(factor);
    const limits = k.delayLine(latency);
    const newest = limits.write(threshold.max(0));
    const limit = k.framesSince(latency).lt(0).select(newest, limits.at(latency));
    return oversampled(k, s.mul(gain), factor, (x) => x.clamp(limit.neg(), limit));
  }),
);

/**
 * Hard clipping: clamp(gain·x, ±threshold).
 *
 * Each doubling of `oversample` takes about 12 dB from the aliasing. The result stays aligned with
 * the input, and is flat up to 0.45 of the sample rate. Being band-limited, it overshoots
 * `threshold` at sharp edges, and since it looks ahead it cannot stand inside `feedback`.
 *
 * @example
 * saw(110).lpf(900).distortion({ gain: 8, threshold: 0.3, oversample: 4 });
 */
export function distortion(s: Signal, options?: DistortionOptions): Signal {
  checkOne('distortion', 's', s, is.signal);
  const { gain, threshold, oversample } = checkOptions('distortion', options, OPTIONS);
  if (oversample === 1) return clipper(s, gain, threshold);
  const late = oversampledClipper(oversample)(s, gain, threshold, { duration: Infinity });
  return lookAhead(late, { frames: 2 * upsamplingLatency(oversample) }, s.duration);
}
