import { check, defineNode, is, type Signal } from '../../graph/index.js';

export const DC_BLOCK_HZ = 10;

// The bilinear transform of s/(s + ω). So far below Nyquist it needs no prewarping.
const blocker = defineNode('dcBlock', { audio: ['s'] }, (k, { s }) => {
  const g = k.of(Math.PI * DC_BLOCK_HZ).div(k.sampleRate);
  const [x, y] = [k.state(0), k.state(0)];
  const change = s.sub(x.value).mul(g.add(1).reciprocal());
  x.set(s);
  return y.set(y.value.mul(g.subFrom(1).div(g.add(1))).add(change));
});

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
