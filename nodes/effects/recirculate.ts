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
  const [d1, d2] = [d.sub(1), d.sub(2)];
  const present = d1.mul(d2).mul(0.5);
  const past = line
    .at(2)
    .mul(d.mul(d1).mul(0.5))
    .sub(line.at(1).mul(d.mul(d2)));
  const near = x.mul(present).add(past).mul(present.mul(feedback).subFrom(1).reciprocal());
  const tap = d.lt(2).select(near, line.read(delayFrames));
  line.write(x.add(tap.mul(feedback)));
  return tap;
}
