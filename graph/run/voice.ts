import type { CompiledLoop } from '../emit/module.js';
import { formatCount, MOST_NODES } from '../limits.js';
import type { KernelStep, Plan, ScoreStep, Step } from '../plan/plan.js';
import type { Entrance } from './agenda.js';
import { createRecord, freeRecord } from './records.js';
import { RunningBlock } from './running-block.js';
import { Scheduler } from './scheduler.js';
import type { Stage } from './stage.js';

export interface RunningKernels {
  readonly kind: 'kernel';
  readonly step: KernelStep;
  readonly run: CompiledLoop;
  /** The address of each task's record. */
  readonly records: readonly number[];
}

export interface RunningScore {
  readonly kind: 'score';
  readonly step: ScoreStep;
  readonly scheduler: Scheduler;
}

export type RunningStep = RunningKernels | RunningScore | RunningBlock;

/** One instance of a plan: its state, and its own clock. */
export class Voice {
  readonly plan: Plan;
  readonly outline: string;
  /** On its scheduler's clock: its own frame 0, and the frames between which it is heard. */
  readonly start: number;
  readonly from: number;
  readonly to: number;
  readonly gain: number;
  /** The next frame to compute, on its own clock. */
  position: number;
  readonly steps: readonly RunningStep[];
  isReleased = false;

  /** A voice that `jumps` begins where it is first heard, and computes nothing before that. */
  constructor(
    readonly stage: Stage,
    { plan, start, restFrames, from, to, gain }: Entrance,
    jumps = false,
  ) {
    this.plan = plan;
    this.outline = plan.outline;
    this.start = start;
    this.from = from;
    this.to = to;
    this.gain = gain;
    this.position = plan.seekable || jumps ? from - start : restFrames;
    this.steps = plan.steps.map((step) => this.#start(step));
    if (stage.machine.taskCount > 2 * MOST_NODES) {
      throw new RangeError(
        `a graph has at most ${formatCount(MOST_NODES)} nodes, and this one has more: ` +
          'a signal counts again for each time offset at which it sounds',
      );
    }
  }

  /** Frees its state. Returns its schedulers for the caller to close, so that depth is no limit. */
  release(): Scheduler[] {
    const { machine } = this.stage;
    const schedulers: Scheduler[] = [];
    this.isReleased = true;
    for (const running of this.steps) {
      if (running.kind === 'score') schedulers.push(running.scheduler);
      else if (running.kind === 'block') running.close();
      else {
        const { shape, tasks } = running.step;
        running.records.forEach((record, i) => freeRecord(machine, shape.layout, tasks[i], record));
        machine.taskCount -= tasks.length;
      }
    }
    return schedulers;
  }

  #start(step: Step): RunningStep {
    const { stage, position } = this;
    if (step.kind === 'block') return new RunningBlock(stage, step);
    if (step.kind === 'score') {
      return { kind: 'score', step, scheduler: new Scheduler(stage, step.score, position) };
    }
    const { machine } = stage;
    const records = step.tasks.map((task) => createRecord(machine, step.shape.layout, task));
    machine.taskCount += records.length;
    return { kind: 'kernel', step, run: machine.loopOf(step.shape), records };
  }
}
