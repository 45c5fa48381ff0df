import { check, defineNode, is, type Param, type Signal } from '../../graph/index.js';

const ramp = defineNode('phasor', { params: ['freq'], fixed: ['phase'] }, (k, { freq, phase }) =>
  k.phase(freq).shift(phase).ramp(),
);

/**
 * A plain ramp from 0 to just below 1, for steering other nodes. As a sound it aliases: use `saw`.
 *
 * @param freq In Hz.
 * @param phase Where it starts, in cycles.
 * @example
 * sinosc(0.3, phasor(2).mul(400).add(200)); // a siren
 */
export function phasor(freq: Param, phase = 0): Signal {
  check('phasor', { freq, phase }, { freq: is.param(), phase: is.number() });
  return ramp(freq, phase);
}
