/** The periodic Hann window, whose peak is on frame size/2. */
export function hannWindow(size: number): Float64Array {
  return new Float64Array(size).map((_, frame) => Math.sin((Math.PI * frame) / size) ** 2);
}

/** The Kaiser window as a function: 1 at 0, and 0 beyond ±1. */
export function kaiser(beta: number): (position: number) => number {
  const peak = besselI0(beta);
  return (position) =>
    Math.abs(position) > 1 ? 0 : besselI0(beta * Math.sqrt(1 - position * position)) / peak;
}

/** The Kaiser window, sampled symmetrically at the middle of each frame. */
export function kaiserWindow(size: number, beta: number): Float64Array {
  const shape = kaiser(beta);
  return new Float64Array(size).map((_, frame) => shape((2 * frame + 1) / size - 1));
}

/** Kaiser's formula for the β of a filter that rejects this much (from 50 dB up). */
export function kaiserBeta(rejectionDb: number): number {
  return 0.1102 * (rejectionDb - 8.7);
}

/** Kaiser's formula for a filter's taps times its transition width in cycles a frame. */
export function kaiserTapsTimesWidth(rejectionDb: number): number {
  return (rejectionDb - 7.95) / 14.36;
}

/** The power series Σ ((x/2)^k / k!)². */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * Number.EPSILON; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}
