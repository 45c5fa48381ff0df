// Cuts one long voice into stages. Its jobs are fused and batched as ever, so the maths is the same.
import { MOST_CHANNELS } from '../limits.js';
import { partsIn } from '../live/client/plan-ahead.js';
import { heardFrom } from '../placement.js';
import { assignBuffers } from '../plan/buffers.js';
import { collect } from '../plan/collect.js';
import type { Job, Port } from '../plan/fuse.js';
import { writePlan } from '../plan/instructions.js';
import { order, type Batch } from '../plan/order.js';
import type { Plan, Score } from '../plan/plan.js';
import { jobsOf } from '../plan/planner.js';
import { isOnEvent } from '../plan/sleep.js';
import { flattenSums } from '../plan/sums.js';
import { workOf, type Unit } from '../plan/unit.js';
import type { Entrance } from '../run/runtime.js';
import type { Clock } from '../run/voice.js';
import type { Signal } from '../signal.js';
import { TRAIT } from '../traits.js';
import { kernelCost, ownCost, WholeCosts } from './cost.js';
import { FED, type Feed } from './passage.js';
import { Pipeline, type Stage } from './pipeline.js';
import { canSendWhole, joinedAt } from './portable.js';
import { shareOf, type Sharing } from './sharing.js';
import { INPUT } from './team.js';

/** A stage that has this much of its share looks no further for small things to fill it. */
const FULL_ENOUGH = 0.9;

const MANY_NOTES = 256;

function hasManyNotes({ cues, passes }: Score): boolean {
  const isMany = ({ node }: Signal): boolean =>
    node.kind === 'score' && node.events.length * (node.repeat?.passes ?? 1) > MANY_NOTES;
  return cues.length * passes > MANY_NOTES || cues.some(({ part }) => isMany(part as Signal));
}

const inputsOf = ({ jobs }: Batch): Port[] => jobs.flatMap((job) => job.inputs);

/** The cost of each batch that another thread can run. */
function portableCosts(
  batches: readonly Batch[],
  staying: ReadonlySet<unknown>,
  frames: number,
  { planner }: Sharing,
): Map<Batch, number> {
  const whole = new WholeCosts(planner, frames / planner.sampleRate);
  const costOf = ({ shape, jobs }: Batch): number | undefined => {
    const { work, outputCount } = jobs[0].units[0];
    if (work.kind === 'kernel') {
      const voices = jobs[0].laneSum?.voices ?? jobs;
      const callsBack = jobs[0].units.some((unit) =>
        workOf(unit).hoisted.kernel.roles.includes('callback'),
      );
      return callsBack ? undefined : kernelCost(shape!, voices.length);
    }
    if (work.kind === 'block' && staying.has(work.settings)) return undefined;
    if (work.kind === 'score' && work.score.lazyCues) return undefined;
    const parts = work.kind === 'score' ? partsIn(work.score) : work.inputs.map(({ part }) => part);
    return canSendWhole(parts, frames) ? whole.ofWork(work, outputCount) : undefined;
  };
  const costs = new Map<Batch, number>();
  const portable = new Set<Job>();
  for (const batch of batches) {
    const cost = inputsOf(batch).every(({ job }) => portable.has(job)) ? costOf(batch) : undefined;
    if (cost === undefined) continue;
    costs.set(batch, cost);
    for (const job of batch.jobs) portable.add(job);
  }
  return costs;
}

/** A heavy score of many notes is left out. Its slices go to whichever thread has time for them. */
function costToStage(costs: ReadonlyMap<Batch, number>): number {
  const all = [...costs.values()].reduce((sum, cost) => sum + cost, 0);
  let total = all;
  for (const [{ jobs }, cost] of costs) {
    const { work } = jobs[0].units[0];
    if (work.kind === 'score' && cost > all / 4 && hasManyNotes(work.score)) total -= cost;
  }
  return total;
}

/** Takes batches out of `costs` for one stage, and adds their jobs to those that are `done`. */
function takeStage(
  costs: Map<Batch, number>,
  share: number,
  done: Set<Job>,
): { batches: Batch[]; cost: number } {
  const stage = { batches: [] as Batch[], cost: 0 };
  for (const [batch, cost] of costs) {
    const [{ units, laneSum, inputs }] = batch.jobs;
    // A sum leaves fewer channels to hand on than it reads.
    const isSum =
      !laneSum && inputs.length > 1 && units[0].work.kind === 'kernel' && units[0].work.weights;
    // What has voices inside can be shared out by itself, so it must fit whole.
    const counted = isOnEvent({ units }) ? FULL_ENOUGH * cost : cost / 2;
    const fits = stage.cost < FULL_ENOUGH * share && stage.cost + counted <= share;
    if (!(fits || isSum) || !inputsOf(batch).every(({ job }) => done.has(job))) continue;
    stage.batches.push(batch);
    stage.cost += cost;
    costs.delete(batch);
    for (const job of batch.jobs) done.add(job);
  }
  return stage;
}

/** A batch that takes over some ports, and fills them from a feed. */
function feeding(ports: Port[], settings: Feed): Batch {
  const work = {
    kind: 'block',
    name: 'mix',
    id: 0,
    setup: 0,
    type: FED,
    settings,
    inputs: [],
    frames: Infinity,
  } as const;
  const unit: Unit = { id: 0, inputs: [], outputCount: ports.length, work, followsScore: false };
  // The job that it stands for is in another plan.
  const id = ports[0]?.job.id ?? 0;
  const job: Job = {
    id,
    units: [unit],
    isSerial: false,
    inputs: [],
    outputs: ports,
    until: Infinity,
  };
  for (const port of ports) Object.assign(port, { job });
  return { id, shape: undefined, jobs: [job] };
}

function write(batches: readonly Batch[], outputs: readonly Port[]): Plan {
  return writePlan(batches, outputs, assignBuffers(batches, outputs), () => undefined);
}

/** The settings of the block nodes that must stay with the caller. */
function stayingBlocks(signals: readonly Signal[]): Set<unknown> {
  const stays = TRAIT.callback | TRAIT.control | TRAIT.present;
  return new Set(
    signals.flatMap(({ node }) =>
      node.kind === 'block' && node.traits & stays ? [node.settings] : [],
    ),
  );
}

/**
 * The plan that is left for the caller once other threads have their stages, and whether they got
 * much of their share. `sharing` and `clock` are the voice's own.
 */
export function stagePlan(
  entrance: Entrance,
  clock: Clock,
  sharing: Sharing,
): { plan: Plan; isShared: boolean } | undefined {
  const { cue, plan } = entrance;
  const from = plan.seekable ? joinedAt(entrance) : 0;
  const frames = sharing.until - from;
  const hasInner = plan.instructions.some(({ kind }) => kind !== 'kernel');
  if (!hasInner && shareOf(sharing, ownCost(plan), frames).stages === 0) return undefined;

  const scope = collect(cue.part as Signal);
  const jobs = jobsOf(scope, flattenSums(scope), sharing.planner);
  let left = order(jobs);
  const costs = portableCosts(left, stayingBlocks(scope.signals), frames, sharing);
  const total = costToStage(costs);
  const staying = left.reduce(
    (sum, batch) =>
      sum + (batch.shape && !costs.has(batch) ? kernelCost(batch.shape, batch.jobs.length) : 0),
    0,
  );
  const { share, stages: most } = shareOf(
    { ...sharing, besides: sharing.besides + staying },
    total,
    frames,
  );

  const stages: Stage[] = [];
  const done = new Set<Job>();
  let crossing: Port[] = [];
  let sent = 0;
  while (stages.length < most) {
    const { batches, cost } = takeStage(costs, share, done);
    const later = left.filter((batch) => !done.has(batch.jobs[0]));
    const needed = new Set([...later.flatMap(inputsOf), ...jobs.outputs]);
    const ports = [...needed].filter((port) => done.has(port.job) || crossing.includes(port));
    if (cost < sharing.team.grain.stage || ports.length > 4 * MOST_CHANNELS) break;
    if (stages.length > 0) batches.unshift(feeding(crossing, INPUT));
    done.add(batches[0].jobs[0]);
    const own = write(batches, ports);
    const voice = { ...entrance, plan: own, placement: heardFrom(clock.placement, from), gain: 1 };
    stages.push({ voices: [voice], channels: ports.length });
    [left, crossing] = [later, ports];
    sent += cost;
  }
  if (stages.length === 0) return undefined;

  const rest = write(
    [feeding(crossing, new Pipeline(sharing, clock, stages)), ...left],
    jobs.outputs,
  );
  return {
    plan: { ...rest, addedAs: plan.signature, seekable: plan.seekable },
    isShared: sent > (share * most) / 2,
  };
}
