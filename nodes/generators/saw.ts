import {
  check,
  defineNode,
  is,
  memoize,
  type KernelBuilder,
  type Param,
  type Phase,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { edgeTable, readEdge } from './edges.js';

const sawTable = memoize(() => edgeTable((harmonic) => -2 / (Math.PI * harmonic)));

/** The band-limited form of 2·phase − 1. */
export function sawAt(k: KernelBuilder, freq: Value, running: Phase): Value {
  const { phase, tablePhase, value } = readEdge(k, sawTable(), freq, running);
  return phase.sub(tablePhase).mul(2).add(value);
}

const sawtooth = defineNode('saw', { params: ['freq'], fixed: ['phase'] }, (k, { freq, phase }) =>
  sawAt(k, freq, k.phase(freq).shift(phase)),
);

/**
 * A band-limited sawtooth, of the ideal wave that rises from −1 to 1. Like any band-limited edge,
 * its fall overshoots, to about ±1.18.
 *
 * @param freq In Hz.
 * @param phase Where it starts, in cycles.
 * @example
 * saw(110).lpf(900).gain(0.3);
 */
export function saw(freq: Param, phase = 0): Signal {
  check('saw', { freq, phase }, { freq: is.param(), phase: is.number() });
  return sawtooth(freq, phase);
}
