import { check, defineNode, is, type Param, type Signal } from '../../graph/index.js';

export const A4_HZ = 440;
const A4_NOTE = 69;

const noteToHz = defineNode('midiToHz', { audio: ['note'] }, (_, { note }) => {
  const octaves = note.sub(A4_NOTE).mul(1 / 12);
  return octaves.exp2().mul(A4_HZ);
});
const levelToGain = defineNode('dbToGain', { audio: ['db'] }, (_, { db }) =>
  db.mul(Math.log2(10) / 20).exp2(),
);

/**
 * The frequency of a MIDI note: 440·2^((note − 69)/12) Hz. A number gives a number, and a signal a
 * signal.
 *
 * @example
 * saw(midiToHz(line(36, 2, 48))); // glides up an octave, evenly in pitch
 */
export function midiToHz(note: number): number;
export function midiToHz(note: Signal): Signal;
export function midiToHz(note: Param): Param {
  check('midiToHz', { note }, { note: is.param() });
  return typeof note === 'number' ? A4_HZ * 2 ** ((note - A4_NOTE) / 12) : noteToHz(note);
}

/**
 * Decibels as a linear gain: 10^(db/20). A number gives a number, and a signal a signal.
 *
 * @example
 * saw(110).gain(dbToGain(-12));
 */
export function dbToGain(db: number): number;
export function dbToGain(db: Signal): Signal;
export function dbToGain(db: Param): Param {
  if (db === -Infinity) return 0;
  check('dbToGain', { db }, { db: is.param() });
  return typeof db === 'number' ? 10 ** (db / 20) : levelToGain(db);
}
