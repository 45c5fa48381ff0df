import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  type KernelBuilder,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';

export interface CutoffOptions {
  /** In Hz. */
  cutoff: Param;
}

/** 2π·cutoff/rate. A cutoff signal is kept from going negative, where the pole would be unstable. */
function radiansPerFrame(k: KernelBuilder, cutoff: Value): Value {
  return cutoff.mul(k.of(2 * Math.PI).div(k.sampleRate)).clamp(0, 1e9);
}

const smoother = defineNode('lowpass', { audio: ['s'], params: ['cutoff'] }, (k, { s, cutoff }) => {
  const w = radiansPerFrame(k, cutoff);
  const y = k.state(0);
  return y.set(y.value.blend(s, w.div(w.add(1))));
});

/**
 * A gentle low-pass filter of 6 dB an octave: y += α(x − y), with α = w/(1 + w) and w = 2π·cutoff/rate.
 *
 * @example
 * noise(0.5).lowpass({ cutoff: 800 });
 */
export function lowpass(s: Signal, options: CutoffOptions): Signal {
  checkOne('lowpass', 's', s, is.signal);
  const { cutoff } = checkOptions('lowpass', options, {
    cutoff: is.param({ above: 0, unit: 'Hz' }),
  });
  return smoother(s, cutoff);
}
