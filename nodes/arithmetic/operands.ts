import { check, checkEach, durationOf, is, type Param, type Signal } from '../../graph/index.js';
import { withoutReduceArguments } from '../common/reduce-arguments.js';

const OPERAND = is.param();

/** Checks the operands of `caller`, two or more signals or numbers, and combines them from the left. */
export function combine(
  caller: string,
  operands: readonly Param[],
  pair: (a: Param, b: Param) => Signal,
): Signal {
  const [a, b, ...more] = withoutReduceArguments(operands);
  check(caller, { a, b }, { a: OPERAND, b: OPERAND });
  return checkEach(caller, 'more', more, OPERAND).reduce<Signal>(pair, pair(a, b));
}

/** Node options for a result that ends with the first of its operands to end. */
export function shortestOf(...operands: (Signal | number)[]): { duration: number } {
  return {
    duration: operands.reduce<number>(
      (least, operand) => Math.min(least, durationOf(operand)),
      Infinity,
    ),
  };
}
