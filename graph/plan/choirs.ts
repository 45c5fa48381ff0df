// Eight voices of one shape that a sum adds up can be a choir: they run in SIMD lanes and are added
// there. No voice then needs a buffer of its own, and an input that all share is read only once.
import { MOST_AT_ONCE } from '../emit/record.js';
import type { Loop, Op } from '../kernel/ir.js';
import type { Job, Jobs, Port } from './fuse.js';
import { FINITE_TERM, TERM } from './glue.js';
import { hoist, ONE_SIGNAL } from './hoist.js';
import { keyOf } from './shapes.js';
import { opCount, workOf, type Unit } from './unit.js';

/** Within these, two vectors of voices fit in the registers and their streams in the scratch space. */
const MOST_OPS = 120;
const MOST_STREAMS = 24;

const isStream = ({ code }: Op): boolean => code === 'input' || code === 'tap' || code === 'write';

/** Along time such a phase takes a running sum across the lanes, which a lane of its own spares it. */
const hasModulatedPhase = ({ ops }: Loop): boolean =>
  ops.some(({ code, args }) => code === 'phase' && ops[args[0]].code !== 'constant');

/** Whether a job is better off with voices in its lanes. One that gathers from memory is not. */
function suitsChoir({ units, isSerial }: Job): boolean {
  if (units[0].work.kind !== 'kernel' || opCount(units) > MOST_OPS) return false;
  const loops = units.map((unit) => workOf(unit).hoisted.loop);
  const ops = loops.flatMap((loop) => loop.ops);
  const has = (code: Op['code']): boolean => ops.some((op) => op.code === code);
  if (has('call') || ops.filter(isStream).length > MOST_STREAMS) return false;
  return isSerial || (loops.some(hasModulatedPhase) && !has('write') && !has('lookup'));
}

function countReaders({ jobs, outputs }: Jobs): Map<Job, number> {
  const readers = new Map<Job, number>();
  const count = ({ job }: Port): unknown => readers.set(job, (readers.get(job) ?? 0) + 1);
  for (const job of jobs) job.inputs.forEach(count);
  outputs.forEach(count);
  return readers;
}

/** The jobs behind the last eight terms of a sum, if they can be its choir. */
function voicesOf(sum: Job, readers: ReadonlyMap<Job, number>): Job[] | undefined {
  const { work } = sum.units[0];
  const isWideSum = work.kind === 'kernel' && work.weights?.length === sum.inputs.length;
  if (!isWideSum || sum.units.length > 1 || sum.inputs.length < MOST_AT_ONCE) return undefined;
  const voices = sum.inputs.slice(-MOST_AT_ONCE).map((port) => port.job);
  const servesOnlySum = (voice: Job): boolean =>
    voice.units[0].work.kind === 'kernel' && readers.get(voice) === 1 && voice.until === sum.until;
  if (!voices.every(servesOnlySum) || !suitsChoir(voices[0])) return undefined;
  const key = keyOf(voices[0]);
  return voices.every((voice) => keyOf(voice) === key) ? voices : undefined;
}

/** A voice that ends in its weight. If its state can fail, it must not spoil the others' sum. */
function weighted(voice: Job, weight: number, total: readonly Port[]): Job {
  const [{ unit: last, output }] = voice.outputs;
  const unit: Unit = {
    id: last.id,
    inputs: [{ unit: last, output, end: Infinity }],
    outputCount: 1,
    work: {
      kind: 'kernel',
      hoisted: hoist(voice.isSerial ? FINITE_TERM : TERM, ONE_SIGNAL),
      constants: [weight],
      member: { name: 'sum', identity: '', lineFrames: [] },
      readsFarBack: true,
      standsApart: false,
    },
  };
  return {
    units: [...voice.units, unit],
    isSerial: voice.isSerial,
    inputs: [...voice.inputs, ...total],
    outputs: [{ job: voice, unit, output: 0 }],
    until: voice.until,
  };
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
  sum.choir = {
    voices: voices.map((voice, place) => weighted(voice, weights[place], total)),
    addsToTotal: total.length > 0,
  };
}

export function formChoirs(all: Jobs): Jobs {
  if (all.jobs.length <= MOST_AT_ONCE) return all;
  const readers = countReaders(all);
  const absorbed = new Set<Job>();
  for (const job of all.jobs) {
    const voices = voicesOf(job, readers);
    if (!voices) continue;
    absorb(job, voices);
    for (const voice of voices) absorbed.add(voice);
  }
  return { jobs: all.jobs.filter((job) => !absorbed.has(job)), outputs: all.outputs };
}
