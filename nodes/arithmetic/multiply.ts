import { check, defineNode, is, sum, type Param, type Signal } from '../../graph/index.js';
import { combine, shortestOf } from './operands.js';

const product = defineNode('mul', { audio: ['a', 'b'] }, (_, { a, b }) => a.mul(b));
const quotient = defineNode('div', { audio: ['a', 'b'] }, (_, { a, b }) => a.div(b));
const amplifier = defineNode('gain', { audio: ['s'], params: ['g'] }, (_, { s, g }) => s.mul(g));

/**
 * a·b·…, for as long as the shortest signal. So an envelope ends the sound that it shapes.
 *
 * @example
 * saw(110).mul(line(0.5, 1, 0));
 */
export function mul(a: Param, b: Param): Signal;
export function mul(a: Param, b: Param, ...more: Param[]): Signal;
export function mul(...operands: Param[]): Signal {
  return combine('mul', operands, (a, b) => {
    if (typeof a !== 'number' && typeof b === 'number') return sum('mul', [a], [b]);
    if (typeof a === 'number' && typeof b !== 'number') return sum('mul', [b], [a]);
    return product(a, b, shortestOf(a, b));
  });
}

/**
 * a/b/…, for as long as the shortest signal. Where a signal `b` is 0 the result is not finite.
 *
 * @example
 * div(saw(110), 4);
 */
export function div(a: Param, b: Param): Signal;
export function div(a: Param, b: Param, ...more: Param[]): Signal;
export function div(...operands: Param[]): Signal {
  return combine('div', operands, (a, b) => {
    if (b === 0) throw new RangeError('div: b must be a signal or a number other than 0, not 0');
    return quotient(a, b, shortestOf(a, b));
  });
}

/**
 * s·g, for as long as `s`. A gain signal that has ended holds its value.
 *
 * @param g Linear. For decibels, use `dbToGain`.
 * @example
 * saw(110).gain(line(0, 2, 0.3)); // swells, and stays
 */
export function gain(s: Signal, g: Param): Signal {
  check('gain', { s, g }, { s: is.signal, g: is.param() });
  return typeof g === 'number' ? sum('gain', [s], [g]) : amplifier(s, g);
}

/**
 * −s: the signal with its polarity inverted.
 *
 * @example
 * siginv(saw(110)); // a falling sawtooth
 */
export function siginv(s: Signal): Signal {
  check('siginv', { s }, { s: is.signal });
  return sum('siginv', [s], [-1]);
}
