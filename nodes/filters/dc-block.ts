import {
  check,
  defineNode,
  is,
  type KernelBuilder,
  type Signal,
  type Value,
} from '../../graph/index.js';

export const DC_BLOCK_HZ = 10;

/**
 * The bilinear transform of s/(s + ω), where `g` is π·cutoff/rate. So far below Nyquist it needs no
 * prewarping.
 */
export function withoutDc(k: KernelBuilder, x: Value, g: Value): Value {
  const lastInput = k.state(0);
  const y = k.state(0);
  const change = x.sub(lastInput.value).mul(g.add(1).reciprocal());
  lastInput.set(x);
  return y.set(y.value.mul(g.subFrom(1).div(g.add(1))).add(change));
}

const blocker = defineNode('dcBlock', { audio: ['s'] }, (k, { s }) =>
  withoutDc(k, s, k.of(Math.PI * DC_BLOCK_HZ).div(k.sampleRate)),
);

/**
 * Removes a constant offset, with a first-order high-pass at 10 Hz. It takes 1 dB from 20 Hz, and
 * 0.04 dB from 100 Hz.
 *
 * @example
 * sinosc(0.5, 220).abs().dcBlock();
 */
export function dcBlock(s: Signal): Signal {
  check('dcBlock', { s }, { s: is.signal });
  return blocker(s);
}
