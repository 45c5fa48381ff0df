// Oversampling inside a kernel. At n times the rate, a signal is a list of n values for each frame.
// Each doubling is a linear-phase half-band filter, so the whole runs four frames at a time.
import { memoize, sumOf, times, type KernelBuilder, type Value } from '../../graph/index.js';
import { kaiser, kaiserBeta } from '../common/windows.js';

export type Oversampling = 1 | 2 | 4 | 8;

/**
 * The samples on each side that a doubling reads, by the factor that it starts from. The first must
 * pass 0.45 of the rate and stop 0.55. The others have far more room. Each is a whole number of
 * frames.
 */
const REACH: Record<number, number> = { 1: 32, 2: 8, 4: 4 };
const REJECTION_DB = 90;

/** A windowed sinc at ½, 1½, 2½… samples from its centre, scaled to pass 0 Hz exactly. */
const midpointWeights = memoize((reach: number) => {
  const window = kaiser(kaiserBeta(REJECTION_DB));
  const weights = times(reach, (i) => ((-1) ** i / (i + 0.5)) * window((i + 0.5) / reach));
  const total = 2 * weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
});

/** The band-limited value half-way between `sample(0)` and `sample(1)`. */
function midpoint(sample: (place: number) => Value, reach: number): Value {
  return midpointWeights(reach)
    .map((weight, i) => sumOf([sample(-i), sample(i + 1)]).mul(weight))
    .reduceRight((sum, term) => sum.add(term));
}

/** Reads samples by place: 0 is the first of this frame, and −1 the last of the frame before. */
function history(k: KernelBuilder, samples: Value[], span: number): (place: number) => Value {
  const factor = samples.length;
  const lines = samples.map((sample) => {
    const line = k.delayLine(Math.ceil(span / factor));
    line.write(sample);
    return line;
  });
  return memoize((place: number) => {
    const framesAgo = Math.ceil(-place / factor);
    return lines[place + framesAgo * factor].at(framesAgo);
  });
}

function double(k: KernelBuilder, samples: Value[]): Value[] {
  const reach = REACH[samples.length];
  const at = history(k, samples, 2 * reach);
  return samples.flatMap((_, i) => [at(i - reach), midpoint((j) => at(i - reach + j), reach)]);
}

function halve(k: KernelBuilder, samples: Value[]): Value[] {
  const reach = REACH[samples.length / 2];
  const at = history(k, samples, 4 * reach);
  return times(samples.length / 2, (i) => {
    const centre = 2 * (i - reach);
    const between = midpoint((j) => at(centre - 1 + 2 * j), reach);
    return at(centre).add(between).mul(0.5);
  });
}

/** The frames by which the way up is late. The way down adds as many again. */
export function upsamplingLatency(factor: number): number {
  return factor === 1 ? 0 : upsamplingLatency(factor / 2) + REACH[factor / 2] / (factor / 2);
}

/** `shape(x)`, worked out at `factor` times the rate. */
export function oversampled(
  k: KernelBuilder,
  x: Value,
  factor: Oversampling,
  shape: (sample: Value) => Value,
): Value {
  let samples = [x];
  while (samples.length < factor) samples = double(k, samples);
  samples = samples.map(shape);
  while (samples.length > 1) samples = halve(k, samples);
  return samples[0];
}
