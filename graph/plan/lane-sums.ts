// Eight voices of one shape that a sum adds up can be a lane sum: they run in SIMD lanes and are added
// there. No voice then needs a buffer of its own, and an input that all share is read only once.
import { MOST_OPS_FOR_EIGHT } from '../emit/module.js';
import { MOST_AT_ONCE } from '../emit/record.js';
import type { Loop, Op } from '../kernel/ir.js';
import { ById } from './by-id.js';
import type { Job, Jobs, Port } from './fuse.js';
import { FINITE_TERM, TERM } from './glue.js';
import { hoist, ONE_SIGNAL } from '../kernel/hoist.js';
import { keyOf } from './shapes.js';
import { opCount, workOf, type KernelWork, type Unit } from './unit.js';

/** With no more than this, the streams of two vectors of voices fit in the scratch space. */
const MOST_STREAMS = 24;

const isStream = ({ code }: Op): boolean => code === 'input' || code === 'tap' || code === 'write';

/** Along time such a phase takes a running sum across the lanes, which a lane of its own spares it. */
const hasModulatedPhase = ({ ops }: Loop): boolean =>
  ops.some(({ code, args }) => code === 'phase' && ops[args[0]].code !== 'constant');

/** Whether a job is better off with voices in its lanes. One that gathers from memory is not. */
function suitsLaneSum({ units, isSerial }: Job): boolean {
  if (opCount(units) > MOST_OPS_FOR_EIGHT) return false;
  const loops = units.map((unit) => workOf(unit).hoisted.loop);
  const ops = loops.flatMap((loop) => loop.ops);
  const has = (code: Op['code']): boolean => ops.some((op) => op.code === code);
  if (has('call') || ops.filter(isStream).length > MOST_STREAMS) return false;
  return isSerial || (loops.some(hasModulatedPhase) && !has('write') && !has('lookup'));
}

function countReaders({ jobs, outputs }: Jobs): ById<Job, number> {
  const readers = new ById<Job, number>();
  const count = ({ job }: Port): unknown => readers.set(job, (readers.get(job) ?? 0) + 1);
  for (const job of jobs) job.inputs.forEach(count);
  outputs.forEach(count);
  return readers;
}

/** The jobs behind the last eight terms of a sum, if they can be its lane sum. */
function voicesOf(sum: Job, readers: ById<Job, number>): Job[] | undefined {
  const { work } = sum.units[0];
  const isWideSum = work.kind === 'kernel' && work.weights?.length === sum.inputs.length;
  if (!isWideSum || sum.units.length > 1 || sum.inputs.length < MOST_AT_ONCE) return undefined;
  const voices = sum.inputs.slice(-MOST_AT_ONCE).map((port) => port.job);
  const servesOnlySum = (voice: Job): boolean =>
    voice.units[0].work.kind === 'kernel' && readers.get(voice) === 1 && voice.until === sum.until;
  // Voices in lanes all run together, so none of them could sleep.
  const maySleep = ({ units }: Job): boolean => units.some((unit) => unit.followsScore);
  if (!voices.every(servesOnlySum) || voices.some(maySleep) || !suitsLaneSum(voices[0])) {
    return undefined;
  }
  const key = keyOf(voices[0]);
  return voices.every((voice) => keyOf(voice) === key) ? voices : undefined;
}

/** The constant that a loop's output is multiplied by, if neither has any other use. */
function finalGain({ ops }: Loop, step: number): number | undefined {
  const { code, args } = ops[step];
  const gain = code === 'mul' ? ops[args[1]] : undefined;
  if (gain?.code !== 'constant') return undefined;
  const uses = ops.flatMap((op) => op.args).filter((arg) => arg === step || arg === args[1]);
  return uses.length === 1 ? gain.index : undefined;
}

/** A voice's units, with its weight. An oscillator's amplitude can take that in for nothing. */
function weighted({ units, isSerial, outputs: [port] }: Job, weight: number): Unit[] {
  const { unit: last, output } = port;
  const work = workOf(last);
  const { loop } = work.hoisted;
  const gain = isSerial ? undefined : finalGain(loop, loop.outputs[output]);
  if (gain !== undefined && last.outputCount === 1) {
    const constants = work.constants.with(gain, weight * (work.constants[gain] as number));
    return units.with(-1, { ...last, work: { ...work, constants } });
  }
  const term: KernelWork = {
    kind: 'kernel',
    // A voice whose state can fail must not spoil the sum of the others.
    hoisted: hoist(isSerial ? FINITE_TERM : TERM, ONE_SIGNAL),
    constants: [weight],
    member: { name: 'sum', id: 0, channel: 0, lineFrames: [] },
    readsFarBack: true,
    standsApart: false,
  };
  const inputs = [{ unit: last, output, end: Infinity }];
  return [...units, { id: last.id, inputs, outputCount: 1, work: term, followsScore: false }];
}

/** Lets a sum do the work of its voices, and read what they read. */
function absorb(sum: Job, voices: readonly Job[]): void {
  const weights = workOf(sum.units[0]).weights!.slice(-MOST_AT_ONCE);
  // A ninth term is the total of those before, and has a weight of 1.
  const total = sum.inputs.slice(0, -MOST_AT_ONCE);
  const inputs = new Set(total);
  for (let place = 0; place < voices[0].inputs.length; place++) {
    for (const voice of voices) inputs.add(voice.inputs[place]);
  }
  sum.inputs = [...inputs];
  const inLaneSum = (voice: Job, place: number): Job => {
    const units = weighted(voice, weights[place]);
    const outputs = [{ ...voice.outputs[0], unit: units.at(-1)!, output: 0 }];
    return { ...voice, units, inputs: [...voice.inputs, ...total], outputs };
  };
  sum.laneSum = { voices: voices.map(inLaneSum), addsToTotal: total.length > 0 };
}

export function formLaneSums(all: Jobs): Jobs {
  if (all.jobs.length <= MOST_AT_ONCE) return all;
  const readers = countReaders(all);
  const absorbed = new ById<Job, true>();
  for (const job of all.jobs) {
    const voices = voicesOf(job, readers);
    if (!voices) continue;
    absorb(job, voices);
    for (const voice of voices) absorbed.set(voice, true);
  }
  return { jobs: all.jobs.filter((job) => !absorbed.get(job)), outputs: all.outputs };
}
