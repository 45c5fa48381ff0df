import { check, defineNode, is, type Signal } from '../../graph/index.js';

const constant = defineNode('konst', { fixed: ['x'] }, (_, { x }) => x);

/**
 * An endless constant.
 *
 * @example
 * konst(0.5).trim(0, 1);
 */
export function konst(x: number): Signal {
  check('konst', { x }, { x: is.number() });
  return constant(x);
}
