import { check, defineNode, is, named, type Param, type Signal } from '../../graph/index.js';
import { sinosc } from '../generators/sinosc.js';

// As Params of one kernel, all three hold their last values, where a sum would fall silent.
const frequency = defineNode(
  'fm',
  { params: ['carrier', 'modulator', 'index'] },
  (k, { carrier, modulator, index }) => k.phase(modulator).sine().mul(index).add(carrier),
);

/**
 * Frequency modulation: `sinosc(amp, carrier + sinosc(index, modulator))`. The partial at
 * carrier + n·modulator has the amplitude amp·Jₙ(index/modulator). It ends when `amp` does.
 *
 * @param carrier In Hz.
 * @param modulator In Hz.
 * @param index The peak deviation, in Hz.
 * @example
 * fm(440, 616, line(1500, 2, 0), line(0.4, 2, 0)); // a bell
 */
export function fm(carrier: Param, modulator: Param, index: Param, amp: Param = 1): Signal {
  check(
    'fm',
    { carrier, modulator, index, amp },
    { carrier: is.param(), modulator: is.param(), index: is.param(), amp: is.param() },
  );
  return named('fm', () => sinosc(amp, frequency(carrier, modulator, index)));
}
