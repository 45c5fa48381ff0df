import { defineNode, type Param, type Signal } from '../../graph/index.js';

const held = defineNode('steering', { params: ['param'] }, (_, { param }) => param);

/**
 * A Param as a block node must be given it: mono, endless, and holding its last value. A block
 * node's inputs count as audio, which would fall silent.
 */
export function steering(param: Param): Signal {
  return held(param);
}
