// The trapezoidal state-variable filter, after Andrew Simper's "Linear Trap Optimised SVF". Its
// state is the charge on two capacitors, so it stays stable however its coefficients move.
import {
  check,
  defineNode,
  is,
  polynomial,
  type KernelBuilder,
  type Operand,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { CUTOFF, QUALITY } from '../common/rules.js';

/** 1/√2, as the docs print it: the highest q at which a low-pass has no peak. */
export const FLATTEST_Q = 0.7071;
const LOWEST_Q = 1e-3;
const HIGHEST_Q = 1e4;

/**
 * The highest cutoff, as a share of the sample rate. Close to Nyquist the state grows large, and is
 * heard if the cutoff then comes down. So a signal is held lower than a number is.
 */
export function ceilingFor(freq: Param): number {
  return typeof freq === 'number' ? 0.4995 : 0.49;
}

export interface FilterInputs {
  readonly s: Value;
  readonly freq: Value;
  /** From `ceilingFor`. */
  readonly ceiling: Value;
}

export interface FilterOutputs {
  readonly low: Value;
  /** It peaks at q. */
  readonly band: Value;
  /** 1/q. The input is low + damping·band + high. */
  readonly damping: Value;
}

/** @param warp Scales the cutoff after prewarping, as a shelf needs. */
export function stateVariable(
  k: KernelBuilder,
  { s, freq, ceiling }: FilterInputs,
  q: Operand,
  warp?: Value,
): FilterOutputs {
  // g = tan(angle) as a fraction, by its [5/4] Padé approximant, so that one division serves all.
  const angle = freq.mul(k.of(Math.PI).div(k.sampleRate)).clamp(0, ceiling.mul(Math.PI));
  const square = angle.mul(angle);
  const tangent = polynomial(square, [1, -105 / 945, 1 / 945]).mul(angle);
  const numerator = warp ? tangent.mul(warp) : tangent;
  const denominator = polynomial(square, [1, -420 / 945, 15 / 945]);
  const damping = k.of(q).clamp(LOWEST_Q, HIGHEST_Q).reciprocal();
  const loss = damping.mul(denominator).add(numerator);
  const scale = numerator.add(numerator).div(numerator.mul(loss).add(denominator.mul(denominator)));

  // Each state moves by a small step, which keeps low cutoffs precise in 32 bits.
  const band = k.state(0);
  const low = k.state(0);
  const oldBand = band.value;
  const oldLow = low.value;
  const drive = s.sub(oldLow);
  const coupling = scale.mul(denominator);
  band.set(oldBand.sub(oldBand.mul(scale.mul(loss))).add(drive.mul(coupling)));
  low.set(oldLow.add(oldBand.mul(coupling)).add(drive.mul(scale.mul(numerator))));
  return { low: low.value.add(oldLow).mul(0.5), band: band.value.add(oldBand).mul(0.5), damping };
}

function mode(
  name: string,
  pick: (x: Value, outputs: FilterOutputs) => Value,
): (s: Signal, freq: Param, q?: Param) => Signal {
  const node = defineNode(
    name,
    { audio: ['s'], params: ['freq', 'q'], fixed: ['ceiling'] },
    (k, inputs) => pick(inputs.s, stateVariable(k, inputs, inputs.q)),
  );
  return (s, freq, q = FLATTEST_Q) => {
    check(name, { s, freq, q }, { s: is.signal, freq: CUTOFF, q: QUALITY });
    return node(s, freq, q, ceilingFor(freq));
  };
}

/**
 * A resonant low-pass filter of 12 dB an octave, stable under any modulation.
 *
 * @param freq The cutoff, in Hz. A signal is held between 0 and 0.49 of the sample rate.
 * @param q The gain at the cutoff. Default 0.7071, the flattest.
 * @example
 * saw(55).lpf(sinosc(600, 0.25).add(900), 4).gain(0.3);
 */
export const lpf: (s: Signal, freq: Param, q?: Param) => Signal = mode('lpf', (_, { low }) => low);

/**
 * A resonant high-pass filter of 12 dB an octave, stable under any modulation.
 *
 * @param freq The cutoff, in Hz. A signal is held between 0 and 0.49 of the sample rate.
 * @param q The gain at the cutoff. Default 0.7071, the flattest.
 * @example
 * noise(0.3).hpf(line(200, 4, 8000), 2);
 */
export const hpf: (s: Signal, freq: Param, q?: Param) => Signal = mode(
  'hpf',
  (x, { low, band, damping }) => x.sub(band.mul(damping)).sub(low),
);

/**
 * A band-pass filter with a gain of 1 at its centre, stable under any modulation.
 *
 * @param freq The centre, in Hz.
 * @param q The centre over the width between the −3 dB points. Default 0.7071.
 * @example
 * saw(110).bpf(sinosc(500, 2).add(1000), 5);
 */
export const bpf: (s: Signal, freq: Param, q?: Param) => Signal = mode(
  'bpf',
  (_, { band, damping }) => band.mul(damping),
);

/**
 * Removes one frequency and keeps the rest: the input less `bpf` of it.
 *
 * @param freq The frequency to remove, in Hz.
 * @param q The centre over the width between the −3 dB points. Default 0.7071.
 * @example
 * mix(noise(0.1), sinosc(0.3, 50)).notch(50, 10); // takes the hum out
 */
export const notch: (s: Signal, freq: Param, q?: Param) => Signal = mode(
  'notch',
  (x, { band, damping }) => x.sub(band.mul(damping)),
);
