import {
  check,
  defineNode,
  is,
  type KernelBuilder,
  type Param,
  type Phase,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { FRACTION } from '../common/rules.js';
import { sawAt } from './saw.js';

/** Two sawtooths, `width` cycles apart: the slopes cancel, and leave a rise and a fall. */
function pulseAt(k: KernelBuilder, freq: Value, running: Phase, width: Value): Value {
  const edges = sawAt(k, freq, running.shift(width.neg())).sub(sawAt(k, freq, running));
  return edges.add(width.mul(2).sub(1));
}

const square = defineNode('sq', { params: ['freq'], fixed: ['phase'] }, (k, { freq, phase }) =>
  pulseAt(k, freq, k.phase(freq).shift(phase), k.of(0.5)),
);

const rectangle = defineNode('pulse', { params: ['freq', 'width'] }, (k, { freq, width }) =>
  pulseAt(k, freq, k.phase(freq), width.clamp(0, 1)),
);

/**
 * A band-limited square wave, of the ideal one that is 1 for half a cycle and then −1. Phase 0 is
 * the middle of its rise, and each edge overshoots to about ±1.18. For exactly ±1, use
 * `squareWave`.
 *
 * @param freq In Hz.
 * @param phase Where it starts, in cycles.
 * @example
 * sq(220).gain(0.2);
 */
export function sq(freq: Param, phase = 0): Signal {
  check('sq', { freq, phase }, { freq: is.param(), phase: is.number() });
  return square(freq, phase);
}

/**
 * A band-limited pulse wave, of the ideal one that is 1 for the share `width` of a cycle and then
 * −1. Its mean is 2·width − 1.
 *
 * @param freq In Hz.
 * @param width From 0 to 1.
 * @example
 * pulse(110, sinosc(0.4, 0.5).add(0.5)).gain(0.2); // pulse-width modulation
 */
export function pulse(freq: Param, width: Param = 0.5): Signal {
  check('pulse', { freq, width }, { freq: is.param(), width: FRACTION });
  return rectangle(freq, width);
}
