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

/** Σ cos(2πhp)/(πh)², a wave with one corner a cycle, for p from −0.5 to 0.5. */
function parabola(phase: Value): Value {
  const distance = phase.abs();
  return distance.mul(distance.sub(1)).add(1 / 6);
}

const parabolaTable = memoize(() => edgeTable((harmonic) => (Math.PI * harmonic) ** -2, 1));

/** The band-limited parabola. A longer cycle has a blunter corner, which needs less rounding. */
function parabolaAt(k: KernelBuilder, freq: Value, running: Phase): Value {
  const { phase, tablePhase, stretch, value } = readEdge(k, parabolaTable(), freq, running);
  return value.sub(parabola(tablePhase)).div(stretch).add(parabola(phase));
}

// Two parabolas, half a cycle apart: the curves cancel, and leave straight lines.
const triangle = defineNode('tri', { params: ['freq'], fixed: ['phase'] }, (k, { freq, phase }) => {
  const running = k.phase(freq).shift(phase);
  const opposite = parabolaAt(k, freq, running.shift(k.of(0.5)));
  return opposite.sub(parabolaAt(k, freq, running)).mul(4);
});

/**
 * A band-limited triangle wave, of the ideal one that starts at −1 and reaches 1 half a cycle
 * later.
 *
 * @param freq In Hz.
 * @param phase Where it starts, in cycles.
 * @example
 * tri(220).gain(0.4);
 */
export function tri(freq: Param, phase = 0): Signal {
  check('tri', { freq, phase }, { freq: is.param(), phase: is.number() });
  return triangle(freq, phase);
}
