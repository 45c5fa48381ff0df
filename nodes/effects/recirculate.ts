import type { KernelBuilder, Value } from '../../graph/index.js';

/**
 * tap = (x + feedback·tap) delayed, for any delay down to none at all.
 *
 * Within two frames, a cubic through past frames alone would amplify the treble, and the loop could
 * run away. A parabola through this frame and the last two never amplifies. This frame's value
 * depends on the tap itself, so the loop is solved for it.
 */
export function recirculate(
  k: KernelBuilder,
  x: Value,
  feedback: Value,
  delayFrames: Value,
  longestFrames: Value,
): Value {
  const line = k.delayLine(longestFrames.max(2));
  const d = delayFrames.clamp(0, 2);
  // Lagrange's weights for this frame, the last, and the one before that.
  const weight0 = d.sub(1).mul(d.sub(2)).mul(0.5);
  const minusWeight1 = d.mul(d.sub(2));
  const weight2 = d.mul(d.sub(1)).mul(0.5);
  const past = line.at(2).mul(weight2).sub(line.at(1).mul(minusWeight1));
  const near = x.mul(weight0).add(past).mul(weight0.mul(feedback).subFrom(1).reciprocal());
  const tap = d.lt(2).select(near, line.read(delayFrames));
  line.write(x.add(tap.mul(feedback)));
  return tap;
}
