// The responses of Robert Bristow-Johnson's "Audio EQ Cookbook", mixed from a state-variable
// filter.
import { check, defineNode, is, type Param, type Signal, type Value } from '../../graph/index.js';
import { CUTOFF, QUALITY } from '../common/rules.js';
import { ceilingFor, stateVariable } from './state-variable.js';

const MOST_DB = 120;

const ARGUMENTS = {
  s: is.signal,
  freq: CUTOFF,
  db: is.param({ min: -MOST_DB, max: MOST_DB, unit: 'dB' }),
};

/** The cookbook's A: the gain half-way, in dB, to the full boost or cut. */
function halfGain(db: Value): Value {
  const bounded = db.clamp(-MOST_DB, MOST_DB);
  return bounded.mul(Math.LN10 / 40).exp();
}

const peaking = defineNode(
  'bell',
  { audio: ['s'], params: ['freq', 'db', 'q'], fixed: ['ceiling'] },
  (k, { s, freq, db, q, ceiling }) => {
    const a = halfGain(db);
    const { band, damping } = stateVariable(k, { s, freq, ceiling }, q.mul(a));
    return s.add(band.mul(damping.mul(a.mul(a).sub(1))));
  },
);

const SHELF_INPUTS = { audio: ['s'], params: ['freq', 'db'], fixed: ['ceiling'] } as const;

const lowShelving = defineNode('lowShelf', SHELF_INPUTS, (k, { s, freq, db, ceiling }) => {
  const a = halfGain(db);
  const warp = a.sqrt().reciprocal();
  const { low, band, damping } = stateVariable(k, { s, freq, ceiling }, Math.SQRT1_2, warp);
  return s.add(band.mul(damping.mul(a.sub(1)))).add(low.mul(a.mul(a).sub(1)));
});

const highShelving = defineNode('highShelf', SHELF_INPUTS, (k, { s, freq, db, ceiling }) => {
  const a = halfGain(db);
  const { low, band, damping } = stateVariable(k, { s, freq, ceiling }, Math.SQRT1_2, a.sqrt());
  const high = s.sub(band.mul(damping)).sub(low);
  return s.add(band.mul(damping.mul(a.sub(1)))).add(high.mul(a.mul(a).sub(1)));
});

/**
 * Boosts or cuts a band. A cut undoes the same boost exactly.
 *
 * @param freq The centre, in Hz.
 * @param db The gain at the centre, within ±120 dB.
 * @param q The centre over the width, between the points where the gain is half of `db`. Default 1.
 * @example
 * saw(110).gain(0.2).bell(1200, 9, 2);
 */
export function bell(s: Signal, freq: Param, db: Param, q: Param = 1): Signal {
  check('bell', { s, freq, db, q }, { ...ARGUMENTS, q: QUALITY });
  return peaking(s, freq, db, q, ceilingFor(freq));
}

/**
 * Boosts or cuts all that is below a frequency, as steeply as two poles can without overshoot.
 *
 * @param freq Where the gain is half of `db`, in Hz.
 * @param db The gain at 0 Hz, within ±120 dB.
 * @example
 * saw(55).gain(0.2).lowShelf(150, 6);
 */
export function lowShelf(s: Signal, freq: Param, db: Param): Signal {
  check('lowShelf', { s, freq, db }, ARGUMENTS);
  return lowShelving(s, freq, db, ceilingFor(freq));
}

/**
 * Boosts or cuts all that is above a frequency, as steeply as two poles can without overshoot.
 *
 * @param freq Where the gain is half of `db`, in Hz.
 * @param db The gain at the Nyquist frequency, within ±120 dB.
 * @example
 * noise(0.3).highShelf(4000, -12);
 */
export function highShelf(s: Signal, freq: Param, db: Param): Signal {
  check('highShelf', { s, freq, db }, ARGUMENTS);
  return highShelving(s, freq, db, ceilingFor(freq));
}
