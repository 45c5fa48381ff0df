// What `set` and `jux` give to a pattern's events.
import { is, type Rule } from '../../graph/index.js';
import { VELOCITY } from '../instruments/voice.js';
import type { Call } from './call.js';
import { meet } from './combine.js';
import { mapSteps, shapedBy, type Rhythm, type Step } from './rhythm.js';

const NUMERIC_FIELDS = new Map<string, Rule<number>>([
  ['velocity', VELOCITY],
  ['pan', is.number({ min: -1, max: 1 })],
  ['legato', is.number({ min: 0, max: 1000 })],
  ['freq', is.number({ above: 0, unit: 'Hz' })],
]);

/** The fields of a note that follow from its event, and how to change each. */
const DERIVED_FIELDS = new Map([
  ['midi', 'transpose'],
  ['duration', 'legato'],
  ['gate', 'legato'],
]);

function withField(step: Step, name: string, value: string | number): Step {
  return { ...step, fields: { ...step.fields, [name]: value } };
}

/** Where the values rest, the field stays as it was. Where there are several, the event is doubled. */
export function setField(call: Call, source: Rhythm, name: string, given: unknown): Rhythm {
  if (DERIVED_FIELDS.has(name)) {
    throw new RangeError(
      `set: a note's ${name} follows from its event. Change it with ${DERIVED_FIELDS.get(name)}`,
    );
  }
  const rule = NUMERIC_FIELDS.get(name);
  const values = rule ? call.numbers(name, given, rule) : call.values(name, given);
  const { constant } = values;
  if (constant) return mapSteps(source, (step) => withField(step, name, constant.value));
  const join = (step: Step, others: readonly Step[]): Step[] =>
    others.length === 0
      ? [step]
      : others.map((other) => shapedBy(withField(step, name, other.value), other));
  return meet(source, values, join, source.steps);
}

/** Every event moved to the left (−1) or the right (1) of where it was. */
export function panned(source: Rhythm, shift: number): Rhythm {
  return mapSteps(source, (step) => {
    const pan = Number(step.fields?.pan ?? 0) + shift;
    return withField(step, 'pan', Math.max(-1, Math.min(1, pan)));
  });
}
