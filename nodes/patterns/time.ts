// Time in bars, as exact fractions.
import Fraction from 'fraction.js';

export type Time = Fraction;

/** The time from `from` up to, but not including, `to`. It is never empty. */
export interface Span {
  readonly from: Time;
  readonly to: Time;
}

export const BEATS_PER_BAR = 4;
export const ZERO = new Fraction(0n, 1n);
export const ONE = new Fraction(1n, 1n);

/** Beyond either part of any fraction that music needs. Arithmetic on larger ones is many times slower. */
export const FINEST = 2n ** 256n;

/** Far above the error of a few float operations, and far below what anyone types. */
const FLOAT_SLACK = 2 ** -48;

/** The simplest fraction that `x` stands for, by its continued fraction: 1/3 for 0.33333…. */
export function fractionOf(x: number): Time {
  const size = Math.abs(x);
  let [n, d, lastN, lastD] = [BigInt(Math.floor(size)), 1n, 1n, 0n];
  let rest = size - Math.floor(size);
  while (Math.abs(Number(n) / Number(d) - size) > size * FLOAT_SLACK && rest > FLOAT_SLACK) {
    const term = Math.floor(1 / rest);
    rest = 1 / rest - term;
    [n, d, lastN, lastD] = [BigInt(term) * n + lastN, BigInt(term) * d + lastD, n, d];
  }
  return new Fraction(x < 0 ? -n : n, d);
}

const HUGE = 2n ** 512n;

/** The nearest float. The library's own gives NaN once both parts are too large for one. */
export function numberOf({ s, n, d }: Time): number {
  return d < HUGE ? Number(s * n) / Number(d) : Number(((s * n) << 64n) / d) / 2 ** 64;
}

/** The start of the bar that holds `time`. */
export function barOf(time: Time): Time {
  const { s, n, d } = time;
  return d === 1n ? time : new Fraction(s < 0n ? -(n / d) - 1n : n / d, 1n);
}

export const earlier = (a: Time, b: Time): Time => (a.lte(b) ? a : b);
export const later = (a: Time, b: Time): Time => (a.gte(b) ? a : b);

export function overlap(a: Span, b: Span): Span | undefined {
  const from = later(a.from, b.from);
  const to = earlier(a.to, b.to);
  return from.lt(to) ? { from, to } : undefined;
}

/** `span` with `move` applied to both ends. */
export function moved({ from, to }: Span, move: (time: Time) => Time): Span {
  return { from: move(from), to: move(to) };
}

/** The remainder that is never negative. */
export function modulo(a: number, b: number): number {
  return ((a % b) + b) % b;
}
