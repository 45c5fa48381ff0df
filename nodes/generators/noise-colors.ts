// Filters that give white noise a slope. Each returns a standard deviation of 1 for an input of 1.
import { sumOf, times, type KernelBuilder, type Value } from '../../graph/index.js';

/** Below this a spectrum is level. Otherwise most of the power would be too low to hear. */
const CORNER_HZ = 10;

const cornerRadians = (k: KernelBuilder): Value => k.of(2 * Math.PI * CORNER_HZ).div(k.sampleRate);

/** y[n] = x[n] + e^(−loss)·y[n−1]. */
function leakySum(k: KernelBuilder, x: Value, loss: Value): Value {
  const y = k.state(0);
  return y.set(y.value.mul(loss.neg().exp()).add(x));
}

/**
 * A running sum has the gain 1/(2·sin(ω/2)), which levels off towards Nyquist where 1/ω does not.
 * One zero takes out the square root of the difference, within 0.2 dB up to 0.85 of Nyquist.
 */
function straighten(k: KernelBuilder, x: Value): Value {
  const SHARE_OF_PREVIOUS = 0.072;
  const previous = k.state(0);
  const output = x.blend(previous.value, SHARE_OF_PREVIOUS);
  previous.set(x);
  return output;
}

// Half a running sum, (1 − 1/z)^(−1/2), has the impulse response (1/π)·∫ e^(−sn)/√(eˢ − 1) ds.
// Summing that integral at values of s in a geometric series makes it a few leaky sums, side by
// side.
const POLES = 7;
const POLE_RATIO = 6;
const FASTEST_LOSS = 6;
const HALF_SUM = times(POLES, (pole) => {
  const loss = FASTEST_LOSS / POLE_RATIO ** pole;
  const weight = (Math.log(POLE_RATIO) * loss) / (Math.PI * Math.sqrt(Math.expm1(loss)));
  // The last also stands for all the slower ones, whose weights are a geometric series too.
  return { loss, weight: pole < POLES - 1 ? weight : weight / (1 - POLE_RATIO ** -0.5) };
});

/** Power ∝ 1/√(ω² + corner²), whose mean is ln(2π/corner)/π. */
export function pink(k: KernelBuilder, white: Value): Value {
  const corner = cornerRadians(k);
  const x = straighten(k, white);
  const sloped = sumOf(
    HALF_SUM.map(({ loss, weight }) => leakySum(k, x, corner.add(loss)).mul(weight)),
  );
  const bandOverCorner = k.of(2 * Math.PI).div(corner);
  const power = bandOverCorner.log().div(Math.PI);
  return sloped.mul(power.sqrt().reciprocal());
}

/** Power ∝ 1/(ω² + corner²), whose mean is 1/(2·corner). */
export function brown(k: KernelBuilder, white: Value): Value {
  const corner = cornerRadians(k);
  return leakySum(k, straighten(k, straighten(k, white)), corner).mul(corner.mul(2).sqrt());
}
