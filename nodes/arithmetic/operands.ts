import { checkOne, durationOf, is, type Param, type Signal } from '../../graph/index.js';

/** Checks the two operands of `caller`, each a signal or a number. */
export function checkOperands(caller: string, a: Param, b: Param): void {
  checkOne(caller, 'a', a, is.param());
  checkOne(caller, 'b', b, is.param());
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
