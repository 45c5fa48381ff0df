// What a graph cannot do on another thread is done on the caller's, and sent ahead of time.
import type { Runtime, Tempo } from '../../run/runtime.js';
import type { Signal } from '../../signal.js';
import type { Identities } from '../edit/identities.js';
import type { Connections } from '../inputs/connections.js';
import type { InputMessage } from '../inputs/inputs.js';
import type { SentProgram } from '../pack.js';
import type { PlannerOptions } from '../../plan/planner.js';

/** Where graphs are played: in the engine, or on this thread to make samples for it. */
export interface Destination {
  /** The bits of `TRAIT` that it must be sent. */
  readonly needs: number;
  readonly connections: Connections;
  send(message: InputMessage): void;
  plan(signal: Signal, options: PlannerOptions): SentProgram;
}

/** How far ahead of the engine each kind of thing is sent, in frames. */
export interface Leads {
  readonly samples: number;
  readonly lazyEvents: number;
  /** Of any other score. Its notes cannot change without an edit. */
  readonly notes: number;
  /** The longest that an edit may take to reach the engine. */
  readonly arrival: number;
}

/** Where an instance of a signal stands in the whole sound. */
export interface Place {
  /** In exact frames. */
  readonly origin: number;
  readonly isInNote: boolean;
  /** The most frames by which it is read ahead. */
  readonly lookAhead: number;
  /** Whether any of that is done by a node that starts afresh. */
  readonly feedsNewLookAhead?: boolean;
}

export const WHOLE_SOUND: Place = { origin: 0, isInNote: false, lookAhead: 0 };

/** Frames are those of the whole sound. */
export interface Sender {
  /** Sends all that is due by `now`, or stops at `deadline`. Returns the frame that it is ready up to. */
  advance(now: number, deadline: number): number;
  close(): void;
  /** The identities of the nodes that it plays, with those that they had before. */
  readonly ids?: number[];
  /** Those that it has on its own thread. */
  readonly inner?: SenderIndex;
}

/** A program, and the senders that it listens to. */
export interface SentSignal extends Sender {
  readonly program: SentProgram;
}

/** The senders of one version, which the next may take over. */
export class SenderIndex {
  readonly #senders = new Map<string, Set<Sender>>();

  get all(): Sender[] {
    return [...this.#senders.values()].flatMap((senders) => [...senders]);
  }

  /** Returns the way to take it out again. */
  add(id: number, { origin }: Place, sender: Sender): () => void {
    const key = `${id} ${Math.round(origin)}`;
    if (!this.#senders.has(key)) this.#senders.set(key, new Set());
    const senders = this.#senders.get(key)!.add(sender);
    return () => void (senders.delete(sender) && senders.size === 0 && this.#senders.delete(key));
  }

  find(ids: readonly number[], origin: number): Sender[] {
    return ids.flatMap((id) => [...(this.#senders.get(`${id} ${Math.round(origin)}`) ?? [])]);
  }

  /** The same, also among those that feed a callback. */
  findAnywhere(ids: readonly number[], origin: number): Sender[] {
    const found = this.find(ids, origin);
    return found.length > 0
      ? found
      : this.all.flatMap(({ inner }) => inner?.find(ids, origin) ?? []);
  }
}

/** What all the senders of one version have in common. */
export interface SendContext {
  readonly sampleRate: number;
  readonly destination: Destination;
  readonly identities: Identities;
  readonly tempo: Tempo;
  /** For the chance in patterns. */
  readonly seed: number;
  readonly leads: Leads;
  /** The first frame that will be played, and the first that will not. */
  readonly joinedAt: number;
  readonly endsAt: number;
  readonly fadeFrames: number;
  readonly senders: SenderIndex;
  /** Those of the version that it continues, until it has taken over from them. */
  readonly previous: { senders?: SenderIndex };
  /** For graphs that are computed on this thread. */
  readonly local: Destination & { runtimeOf(program: SentProgram, tempo: Tempo): Runtime };
  /** Hears of an event that is out of order. Without this, it is an error. */
  readonly onLate?: (error: Error) => void;
  sendSignal(signal: Signal, place: Place, context: SendContext): SentSignal;
}

/** The engine keeps what it was sent for this long after it was due. */
export const KEPT_SECONDS = 2;
