import type { KernelBuilder, Param, Value } from '../../graph/index.js';

/** A partial that glides fades out over this top share of the band. Cutting it off would click. */
const FADE_SHARE = 0.02;

/** The `fadeShare` for partials whose frequencies depend on these. A steady one needs no fade. */
export function fadeShareFor(...pitches: Param[]): number {
  return pitches.every((pitch) => typeof pitch === 'number') ? 0 : FADE_SHARE;
}

/** A gain of 1 for a partial below Nyquist, and of 0 from there on. */
export function belowNyquist(k: KernelBuilder, freq: Value, fadeShare: Value): Value {
  const headroom = freq.abs().mul(2).div(k.sampleRate).subFrom(1);
  return headroom.mul(fadeShare.reciprocal()).clamp(0, 1);
}
