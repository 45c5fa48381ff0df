import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  named,
  type KernelBuilder,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { CUTOFF } from '../common/rules.js';

export interface CutoffOptions {
  /** In Hz. */
  cutoff: Param;
}

export interface BandOptions {
  /** The lower edge, in Hz. */
  lowCutoff: Param;
  /** The upper edge, in Hz. */
  highCutoff: Param;
}

/** 2π·cutoff/rate, kept finite, and kept from going negative, where the pole would be unstable. */
function radiansPerFrame(k: KernelBuilder, cutoff: Value): Value {
  return cutoff.mul(k.of(2 * Math.PI).div(k.sampleRate)).clamp(0, 1e9);
}

const smoother = defineNode('lowpass', { audio: ['s'], params: ['cutoff'] }, (k, { s, cutoff }) => {
  const w = radiansPerFrame(k, cutoff);
  const y = k.state(0);
  return y.set(y.value.blend(s, w.div(w.add(1))));
});

const leak = defineNode('highpass', { audio: ['s'], params: ['cutoff'] }, (k, { s, cutoff }) => {
  const kept = radiansPerFrame(k, cutoff).add(1).reciprocal();
  const x = k.state(0);
  const y = k.state(0);
  const change = s.sub(x.value);
  x.set(s);
  return y.set(y.value.add(change).mul(kept));
});

/**
 * A gentle low-pass filter of 6 dB an octave: y += α(x − y), with α = w/(1 + w) and w =
 * 2π·cutoff/rate.
 *
 * @example
 * noise(0.5).lowpass({ cutoff: 800 });
 */
export function lowpass(s: Signal, options: CutoffOptions): Signal {
  checkOne('lowpass', 's', s, is.signal);
  const { cutoff } = checkOptions('lowpass', options, { cutoff: CUTOFF });
  return smoother(s, cutoff);
}

/**
 * A gentle high-pass filter of 6 dB an octave: y[n] = (y[n−1] + x[n] − x[n−1])/(1 + w), with
 * w = 2π·cutoff/rate.
 *
 * @example
 * noise(0.5).highpass({ cutoff: 3000 });
 */
export function highpass(s: Signal, options: CutoffOptions): Signal {
  checkOne('highpass', 's', s, is.signal);
  const { cutoff } = checkOptions('highpass', options, { cutoff: CUTOFF });
  return leak(s, cutoff);
}

/**
 * A gentle band-pass filter: `highpass` at `lowCutoff`, then `lowpass` at `highCutoff`.
 *
 * @example
 * noise(0.5).bandpass({ lowCutoff: 300, highCutoff: 3400 });
 */
export function bandpass(s: Signal, options: BandOptions): Signal {
  checkOne('bandpass', 's', s, is.signal);
  const { lowCutoff, highCutoff } = checkOptions('bandpass', options, {
    lowCutoff: CUTOFF,
    highCutoff: CUTOFF,
  });
  return named('bandpass', () => smoother(leak(s, lowCutoff), highCutoff));
}
