// What a scheduler has yet to start. A score inside a score is unpacked here when its time comes,
// so every start is rounded once, from absolute time, and nesting costs nothing while voices play.
import type { Cue, Plan, Program, Score } from '../plan/plan.js';
import { SAME_MOMENT_SECONDS, toFrames } from '../time.js';
import { Heap } from './heap.js';

/** Where a part stands on the scheduler's clock. */
export interface Placement {
  /** Its own time 0, in seconds and further whole frames. */
  readonly origin: number;
  readonly extraFrames: number;
  /** It is heard from the frame `from`, up to the frame `to`. */
  readonly from: number;
  readonly to: number;
  readonly gain: number;
}

/** A plan that is due. Its own frame 0 falls on `start`. */
export interface Entrance extends Pick<Placement, 'from' | 'to' | 'gain'> {
  readonly plan: Plan;
  readonly start: number;
  /** How many of its first frames need not be computed. */
  readonly restFrames: number;
}

interface Pending extends Placement {
  readonly cue: Cue;
  readonly start: number;
  /** Breaks ties, so that voices always start in the same order. */
  readonly arrival: number;
  /** The cues that follow it in its score, and where that score stands. */
  readonly following: Iterator<Cue>;
  readonly score: Placement;
}

/** Outer cues come before the inner ones that start with them, so that twins meet and can merge. */
function comesBefore(a: Pending, b: Pending): boolean {
  return (a.start - b.start || b.cue.height - a.cue.height || a.arrival - b.arrival) < 0;
}

/** The same part at the same time is played once, at the sum of the gains. */
function areTwins(a: Pending, b: Pending): boolean {
  return (
    a.cue.part === b.cue.part &&
    a.start === b.start &&
    a.from === b.from &&
    a.to === b.to &&
    Math.abs(a.origin - b.origin) < SAME_MOMENT_SECONDS
  );
}

export class Agenda {
  readonly #pending = new Heap(comesBefore);
  #arrivals = 0;

  constructor(private readonly program: Program) {}

  get isEmpty(): boolean {
    return !this.#pending.first;
  }

  /** Adds a score. Whatever in it is over before `placement.from` is passed by. */
  add(score: Score, placement: Placement): void {
    const { origin, extraFrames, from, gain } = placement;
    const { sampleRate } = this.program;
    const to = Math.min(placement.to, toFrames(origin + score.cutAt, sampleRate) + extraFrames);
    const within = { origin, extraFrames, from, to, gain };
    if (score.lazyCues) this.#queueNext(score.lazyCues(), within);
    if (score.passes === 1) return this.#queueNext(score.cues.values(), within);

    const length = score.cues.reduce((latest, cue) => Math.max(latest, cue.time + cue.duration), 0);
    const passesOver = ((from - extraFrames) / sampleRate - origin - length) / score.period;
    const firstPass = Math.max(0, Math.floor(passesOver) || 0);
    for (const cue of score.cues) this.#queueNext(repeats(cue, score, firstPass), within);
  }

  /** Takes the next plan that starts before the frame `horizon`, if there is one. */
  takeBefore(horizon: number): Entrance | undefined {
    while (this.#pending.first && this.#pending.first.start < horizon) {
      const due = this.#pop();
      let { gain } = due;
      while (this.#pending.first && areTwins(due, this.#pending.first)) gain += this.#pop().gain;
      const { origin, from, to, cue } = due;
      const { restFrames = 0 } = cue;
      const start = due.start - restFrames;
      const part = this.program.resolve(cue.part);
      if (part.kind === 'plan') {
        return { plan: part, start, restFrames, from, to: Math.min(to, this.#endOf(due)), gain };
      }
      this.add(part, { origin, extraFrames: due.extraFrames - restFrames, from, to, gain });
    }
    return undefined;
  }

  /** Lets lazy scores clean up. */
  close(): void {
    for (const { following } of this.#pending.items.splice(0)) following.return?.();
  }

  /**
   * A cue that is joined part-way through loses a fixed number of frames, wherever its score
   * stands. So a trimmed signal is always the same slice of the whole.
   */
  #originOf(cue: Cue, score: Placement): Pick<Placement, 'origin' | 'extraFrames'> {
    const extraFrames = score.extraFrames + cue.extraFrames;
    if (cue.time >= 0) return { origin: score.origin + cue.time, extraFrames };
    const { sampleRate } = this.program;
    const start = toFrames(score.origin, sampleRate) + toFrames(cue.time, sampleRate);
    return { origin: 0, extraFrames: extraFrames + start };
  }

  #endOf({ cue, origin, extraFrames, start }: Pending): number {
    const { sampleRate } = this.program;
    return cue.abuts
      ? toFrames(origin + cue.duration, sampleRate) + extraFrames
      : start + toFrames(cue.duration, sampleRate);
  }

  #pop(): Pending {
    const due = this.#pending.pop();
    this.#queueNext(due.following, due.score);
    return due;
  }

  /** Queues the next of these cues that can be heard. */
  #queueNext(following: Iterator<Cue>, score: Placement): void {
    for (let next = following.next(); !next.done; next = following.next()) {
      const cue = next.value;
      const { origin, extraFrames } = this.#originOf(cue, score);
      const start = toFrames(origin, this.program.sampleRate) + extraFrames;
      if (start >= score.to) {
        following.return?.();
        return;
      }
      const from = Math.max(score.from, start);
      const pending = {
        cue,
        origin,
        extraFrames,
        start,
        from,
        to: score.to,
        gain: score.gain * cue.gain,
        arrival: this.#arrivals++,
        following,
        score,
      };
      // A frame's grace, since the last voice of a score may round to one frame beyond the score.
      if (this.#endOf(pending) + 1 > from) return this.#pending.push(pending);
    }
  }
}

function* repeats(cue: Cue, { period, passes }: Score, firstPass: number): Generator<Cue> {
  for (let pass = firstPass; pass < passes; pass++) {
    yield { ...cue, time: cue.time + pass * period };
  }
}
