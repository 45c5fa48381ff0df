// Gathers units into jobs. Each job becomes one loop, inside which values stay in registers.
import { times } from '../lists.js';
import { ById } from './by-id.js';
import { isSerial, opCount, workOf, type Unit, type Wire } from './unit.js';

export interface Job {
  readonly id: number;
  /** Each after those that it reads, except round a feedback loop. */
  readonly units: readonly Unit[];
  readonly isSerial: boolean;
  /** The wires that it reads from other jobs, once each. */
  inputs: Port[];
  /** The outputs of its units that other jobs read. */
  readonly outputs: Port[];
  /** The exact frame from which nothing needs it. */
  until: number;
  /** For a sum, the jobs that it has taken in. They run in its place. */
  laneSum?: LaneSum;
}

export interface LaneSum {
  readonly voices: readonly Job[];
  /** Whether each voice's last input is a running total, to which their sum is added. */
  readonly addsToTotal: boolean;
}

/** An output of a unit that lives in a block buffer. */
export interface Port {
  readonly id: number;
  readonly job: Job;
  readonly unit: Unit;
  readonly output: number;
}

export interface Jobs {
  /** Each after those that it reads. */
  readonly jobs: readonly Job[];
  readonly outputs: readonly Port[];
}

/** A longer loop runs out of registers, and a longer run of nodes rarely recurs to share code. */
const MOST_FUSED_OPS = 64;
const MOST_FUSED_UNITS = 4;

/** A recursive node stays alone, so that it can share lanes with the same node in other voices. */
const isFusible = (component: readonly Unit[]): boolean =>
  component.length === 1 && component[0].work.kind === 'kernel' && !isSerial(component[0].work);

/** For each unit, the one other unit that reads it, or `null` if more do. */
function soleReaders(
  components: readonly Unit[][],
  outputs: readonly Wire[],
): ById<Unit, Unit | null> {
  const soleReader = new ById<Unit, Unit | null>();
  for (const component of components) {
    for (const unit of component) {
      for (const wire of unit.inputs) {
        if (!wire) continue;
        const other = soleReader.get(wire.unit);
        soleReader.set(wire.unit, other === undefined || other === unit ? unit : null);
      }
    }
  }
  for (const { unit } of outputs) soleReader.set(unit, null);
  return soleReader;
}

/** Lets each fusible unit swallow the fusible units that only it reads. */
function group(components: readonly Unit[][], outputs: readonly Wire[]): Unit[][] {
  const soleReader = soleReaders(components, outputs);
  /** One that has been swallowed leaves a gap. */
  const groups: (Unit[] | undefined)[] = [];
  /** The place of the group that a fusible unit ends. */
  const placeOf = new ById<Unit, number>();
  for (const component of components) {
    let units = component;
    if (isFusible(component)) {
      const [last] = component;
      for (const wire of workOf(last).standsApart ? [] : last.inputs) {
        const place =
          wire && soleReader.get(wire.unit) === last ? placeOf.get(wire.unit) : undefined;
        if (place === undefined || !groups[place]) continue;
        const joined = groups[place].concat(units);
        if (joined.length > MOST_FUSED_UNITS || opCount(joined) > MOST_FUSED_OPS) continue;
        groups[place] = undefined;
        units = joined;
      }
      if (!workOf(last).weights) placeOf.set(last, groups.length);
    }
    groups.push(units);
  }
  return groups.filter((units) => units !== undefined);
}

function createJob(units: readonly Unit[], id: number): Job {
  const serial = units.some(({ work }) => work.kind === 'kernel' && isSerial(work));
  return { id, units, isSerial: serial, inputs: [], outputs: [], until: 0, laneSum: undefined };
}

export function fuse(components: readonly Unit[][], outputWires: readonly Wire[]): Jobs {
  const jobs = group(components, outputWires).map(createJob);
  const jobOf = new ById<Unit, Job>();
  let portCount = 0;
  const addPort = (job: Job, unit: Unit, output: number): Port => {
    const port = { id: portCount++, job, unit, output };
    job.outputs.push(port);
    return port;
  };
  for (const job of jobs) {
    for (const unit of job.units) jobOf.set(unit, job);
    // A score or a block node fills all of its channels, whether or not they are read.
    const [unit] = job.units;
    if (unit.work.kind !== 'kernel') {
      times(unit.outputCount, (output) => addPort(job, unit, output));
    }
  }

  /** The port behind a wire. Its job must now run for as long as this reader needs it. */
  const read = ({ unit, output, end }: Wire, until: number): Port => {
    const job = jobOf.get(unit)!;
    job.until = Math.max(job.until, Math.min(end, until));
    const known = job.outputs.find((port) => port.unit === unit && port.output === output);
    return known ?? addPort(job, unit, output);
  };
  const outputs = outputWires.map((wire) => read(wire, Infinity));
  for (const job of jobs.toReversed()) {
    for (const unit of job.units) {
      for (const wire of unit.inputs) {
        if (!wire || jobOf.get(wire.unit) === job) continue;
        const port = read(wire, job.until);
        if (!job.inputs.includes(port)) job.inputs.push(port);
      }
    }
  }
  return { jobs, outputs };
}
