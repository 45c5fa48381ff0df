// The caller's side of the other threads: when they start, and what they are sent.
import { times } from '../lists.js';
import { partsIn } from '../live/client/plan-ahead.js';
import { Packer } from '../live/pack.js';
import type { Part } from '../plan/plan.js';
import type { Entrance, Runtime } from '../run/runtime.js';
import type { Clock } from '../run/voice.js';
import { Signal } from '../signal.js';
import { warn } from '../warn.js';
import type { OpenRequest, Reply, Request, RunRequest } from './helper.js';
import type { Chunk, Feed } from './passage.js';

/** A thread on which a `Helper` takes requests in order. */
export interface Thread {
  readonly isReady: boolean;
  send(request: Request): void;
  /** The next reply. If there is none yet, it blocks where it `waits`. */
  receive(waits: boolean): Reply | undefined;
  stop(): void;
}

/** Stands for the input of a passage, in the settings of a `FED` node. */
export const INPUT: Feed = {
  chunkFor() {
    throw new Error('only a helper has an input');
  },
};

/** Past this a helper forgets all that it was sent, so that its memory stays level. */
const MOST_KEPT_OBJECTS = 4096;

/** A range that is being computed. */
export interface Pending {
  /** Undefined only if it is not done, and `waits` is false. It throws what the work threw. */
  reply(waits: boolean): Reply | undefined;
}

export class Member {
  readonly #objects = new Map<unknown, number>();
  readonly #unanswered: { reply?: Reply }[] = [];
  #lastId = 0;

  constructor(
    readonly thread: Thread,
    private readonly runtime: Runtime,
  ) {}

  /** How many ranges it has yet to compute. */
  get load(): number {
    while (this.#unanswered.length > 0 && this.#receive(false));
    return this.#unanswered.length;
  }

  /** Plans all that is inside some voices, and sends it. It returns the number of their passage. */
  open(clock: Clock, channels: number, voices: readonly Entrance[]): number {
    const { program, tempo, blockFrames } = this.runtime;
    const places = new Map<unknown, number>();
    const placeOf = (part: unknown): number => {
      if (!places.has(part)) places.set(part, places.size);
      return places.get(part)!;
    };
    const entrances = voices.map(({ cue, plan, placement, gain }) => ({
      cue: { ...cue, part: placeOf(plan) },
      placement,
      gain,
    }));
    const packer = new Packer(false);
    for (const [source, place] of places) {
      const part = source instanceof Signal ? program.resolve(source) : (source as Part);
      packer.add(place, part);
      partsIn(part).forEach(placeOf);
    }
    const root = { part: 0, duration: 0, channels };
    const packed = packer.finish({ sampleRate: program.sampleRate, root, results: new Map() });
    const named = packed.atoms.map((atom) => (atom instanceof Signal ? places.get(atom) : atom));
    const { atoms, ...objects } = this.#takeOutObjects(named);
    const id = ++this.#lastId;
    const setting = { clock, channels, bpm: tempo.bpm, blockFrames };
    this.thread.send({
      type: 'open',
      id,
      entrances,
      program: { ...packed, atoms },
      ...objects,
      ...setting,
    });
    return id;
  }

  run(request: Omit<RunRequest, 'type'>): Pending {
    const answer: { reply?: Reply } = {};
    this.#unanswered.push(answer);
    this.thread.send({ type: 'run', ...request });
    return {
      reply: (waits) => {
        while (!answer.reply && this.#receive(waits));
        if (answer.reply && 'error' in answer.reply) throw answer.reply.error;
        return answer.reply;
      },
    };
  }

  close(id: number): void {
    this.thread.send({ type: 'close', id });
  }

  #receive(waits: boolean): boolean {
    const reply = this.thread.receive(waits);
    if (reply) this.#unanswered.shift()!.reply = reply;
    return reply !== undefined;
  }

  #takeOutObjects(
    all: readonly unknown[],
  ): Pick<OpenRequest, 'objects' | 'objectAtoms' | 'inputAtom'> & { atoms: unknown[] } {
    const known = this.#objects;
    if (known.size > MOST_KEPT_OBJECTS) known.clear();
    const objects = { kept: known.size, added: [] as unknown[] };
    const objectAtoms: [number, number][] = [];
    const atoms = all.map((atom, place) => {
      if (atom === INPUT) return undefined;
      if (typeof atom !== 'object' || atom === null || Array.isArray(atom)) return atom;
      if (!known.has(atom)) known.set(atom, objects.kept + objects.added.push(atom) - 1);
      objectAtoms.push([place, known.get(atom)!]);
      return undefined;
    });
    return { atoms, objects, objectAtoms, inputAtom: all.indexOf(INPUT) };
  }
}

/** Passes on what happened on other threads, as the sound reaches it. */
export class Notices {
  readonly #faults: Reply['faults'][number][] = [];

  constructor(private readonly runtime: Runtime) {}

  add({ faults, warnings }: Reply): void {
    warnings.forEach(warn);
    if (faults.length === 0) return;
    this.#faults.push(...faults);
    this.#faults.sort((a, b) => a.position - b.position);
  }

  giveBefore(frame: number): void {
    while (this.#faults[0]?.position < frame) this.runtime.onFault(this.#faults.shift()!.name);
  }
}

/** The sizes at which sharing pays. Tests make them small. */
export interface Grain {
  /** The nanoseconds of work to come that make up for starting a thread. */
  readonly worthAThread: number;
  /** The nanoseconds of work in a slice of a score. */
  readonly slice: number;
  /** The most work to catch up with a slice, as a share of its own. It aims for a tenth of this. */
  readonly mostCatchingUp: number;
  /** The least nanoseconds for each frame of a stage. */
  readonly stage: number;
  /** The least frames of a voice that is looked into. */
  readonly longVoice: number;
  /** The frames that a stage computes at a time, and the least in a slice. */
  readonly chunk: number;
}

export const USUAL_GRAIN: Grain = {
  worthAThread: 400e6,
  slice: 25e6,
  mostCatchingUp: 0.6,
  stage: 15,
  longVoice: 2 ** 16,
  chunk: 2 ** 14,
};

export class Team {
  readonly members: Member[] = [];
  /** The nanoseconds of work that are left in each score that is being sliced. */
  readonly sliced = new Map<{ workAhead(): boolean }, number>();

  /** @param size The most threads, with the caller's. */
  constructor(
    readonly size: number,
    private readonly startThread: () => Thread,
    private readonly runtime: Runtime,
    readonly grain: Grain,
  ) {}

  /** How many threads, with the caller's, are worth having for some nanoseconds of work beside the slices. */
  threadsFor(work: number): number {
    let total = work;
    for (const each of this.sliced.values()) total += each;
    // The nth thread saves 1/(n − 1) − 1/n of the time.
    const worth = Math.floor(0.5 + Math.sqrt(0.25 + (2 * total) / this.grain.worthAThread));
    return Math.max(this.members.length + 1, Math.min(this.size, worth));
  }

  /** Waits for a reply, and meanwhile computes slices that lie ahead. */
  waitFor(pending: Pending): Reply {
    for (const slices of this.sliced.keys()) while (!pending.reply(false) && slices.workAhead());
    return pending.reply(true)!;
  }

  /** Starts threads until there are so many members. */
  grow(count: number): readonly Member[] {
    while (this.members.length < count) {
      this.members.push(new Member(this.startThread(), this.runtime));
    }
    return this.members;
  }

  close(): void {
    for (const { thread } of this.members) thread.stop();
  }
}

/** Room that every thread can write. */
export function sharedChannels(channels: number, frames: number): Chunk['channels'] {
  const memory = new SharedArrayBuffer(4 * channels * frames);
  return times(channels, (channel) => new Float32Array(memory, 4 * channel * frames, frames));
}
