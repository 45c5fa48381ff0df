import { BoundedCache } from '../../cache.js';
import { atOrigin, onOwnClock, shifted, startOf } from '../../placement.js';
import { seedEvent } from '../../plan/seeds.js';
import { refuseLoopThrough, survey } from '../../plan/survey.js';
import { beatAt, framesToBeat } from '../../run/beats.js';
import type { ScoreNode, Signal } from '../../signal.js';
import { roundFrames, toFrames } from '../../time.js';
import { CONNECTS } from '../../traits.js';
import { diff } from '../edit/diff.js';
import type { Identities } from '../edit/identities.js';
import { matchEvents } from '../edit/match.js';
import { newInputId, type SentNote } from '../inputs/inputs.js';
import type { SentProgram } from '../pack.js';
import { eventsOf, type EventReader, type TimedEvent } from './events.js';
import {
  KEPT_SECONDS,
  type Place,
  type SendContext,
  type Sender,
  type SentSignal,
} from './sender.js';

/** A note that has been sent, with its exact frames in the whole sound. */
interface Note extends TimedEvent {
  readonly origin: number;
  readonly end: number;
  readonly sent?: SentSignal;
}

/** Reads one instance of a score, and sends each note ahead of its time. */
export class NoteSender implements Sender {
  readonly id = newInputId();
  readonly isInBeats: boolean;
  /** Those that may not be over, in order. */
  #notes: Note[] = [];
  readonly #events: EventReader;
  readonly #lead: number;
  readonly #clock: Parameters<typeof beatAt>[1];
  /** A note that needs nothing more of this thread is planned once, however often it comes. */
  readonly #programs = new BoundedCache<Signal, SentProgram>(64);
  readonly #forget: () => void;
  /** The frame of the whole sound up to which notes have been sent. */
  #horizon: number;

  constructor(
    private readonly score: Signal,
    private readonly place: Place,
    private readonly context: SendContext,
  ) {
    const { identities, leads, joinedAt, previous } = context;
    const node = score.node as ScoreNode;
    const placement = shifted(atOrigin(), place.origin, place.isInNote);
    this.#clock = { placement: onOwnClock(placement), start: startOf(placement) };
    this.isInBeats = node.beatNotes !== undefined;
    this.#lead = node.lazyEvents ? leads.lazyEvents : leads.notes;
    this.#horizon = Math.max(joinedAt, this.#clock.start);

    const senders = previous.senders?.findAnywhere(identities.idsOf(score), place.origin);
    const old = senders?.find((sender) => sender instanceof NoteSender);
    // The old version reads further ahead while an edit that takes its look-ahead out is waiting.
    const lookAhead = Math.max(place.lookAhead, 2 * (old?.place.lookAhead ?? 0));
    const horizon = this.#horizon + lookAhead + leads.arrival;
    const before = old?.soundingBetween(joinedAt, horizon) ?? [];
    // A pattern can tell only which notes start in a span, so it is asked from the oldest that sounds.
    const from = this.isInBeats
      ? Math.min(this.#horizon, before[0]?.origin ?? Infinity)
      : this.#horizon;
    this.#events = eventsOf(node, this.#timeAt(from - 0.5), context);
    this.#forget = context.senders.add(identities.idOf(score), place, this);
    try {
      if (previous.senders) this.#takeOver(before, horizon, old?.context.identities ?? identities);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get ids(): number[] {
    const signals = this.#notes.flatMap(({ signal }) => survey(signal));
    return signals.flatMap((signal) => this.context.identities.idsOf(signal));
  }

  /** The notes that sound at some time between two frames of the whole sound. */
  soundingBetween(from: number, to: number): Note[] {
    this.#send(this.#read(to), -Infinity);
    return this.#notes.filter(({ origin, end }) => end > from && origin < to);
  }

  advance(now: number, deadline: number): number {
    const { sampleRate, endsAt, joinedAt } = this.context;
    const past = now - toFrames(KEPT_SECONDS, sampleRate);
    const goal = Math.min(now + this.#lead, endsAt) + this.place.lookAhead;
    this.#send(this.#read(goal), past > joinedAt ? this.#timeAt(past) : -Infinity);

    let ready = this.#horizon - this.place.lookAhead;
    for (const { sent } of this.#notes) {
      ready = Math.min(ready, sent?.advance(now, deadline) ?? Infinity);
    }
    if (this.#notes.some(({ end }) => end < now - sampleRate / 2)) {
      for (const { end, sent } of this.#notes) if (end < now - sampleRate / 4) sent?.close();
      this.#notes = this.#notes.filter(({ end }) => end >= now - sampleRate / 4);
    }
    return ready;
  }

  close(): void {
    this.#forget();
    this.#events.close();
    for (const { sent } of this.#notes.splice(0)) sent?.close();
    this.context.destination.send({ type: 'disconnect', id: this.id });
  }

  /** A frame of the whole sound, in the score's own beats or seconds. */
  #timeAt(frame: number): number {
    const { tempo, sampleRate } = this.context;
    return this.isInBeats
      ? beatAt(tempo, this.#clock, frame - this.#clock.start)
      : (frame - this.place.origin) / sampleRate;
  }

  /** The next notes, up to a frame. Those that were over before this version began are passed by. */
  #read(horizon: number): Note[] {
    const { tempo, sampleRate, joinedAt } = this.context;
    const { origin: first } = this.place;
    const end = first + this.score.duration * sampleRate;
    const isLegato = (this.score.node as ScoreNode).beatNotes?.heldBefore !== undefined;
    this.#horizon = Math.max(this.#horizon, horizon >= end ? Infinity : horizon);
    const notes: Note[] = [];
    for (const event of this.#events.before(this.#timeAt(Math.min(horizon, end)))) {
      const origin =
        first +
        (this.isInBeats ? framesToBeat(tempo, this.#clock, event.at) : event.at * sampleRate);
      // A held value needs nothing more once it has been sent.
      const note = {
        ...event,
        origin,
        end: isLegato
          ? Math.max(origin, joinedAt) + 1
          : origin + event.signal.duration * sampleRate,
      };
      if (note.end > joinedAt) notes.push(note);
    }
    return notes;
  }

  /** Pairs the first notes with those of the version before. What it no longer has plays out. */
  #takeOver(before: readonly Note[], horizon: number, old: Identities): void {
    const { identities, joinedAt } = this.context;
    const notes = this.#read(horizon);
    const [olds, news] = [before, notes].map((list) =>
      list.map((note) => ({ ...note, time: note.at, note })),
    );
    const paired = new Set<Note>();
    for (const [stale, fresh] of matchEvents(olds, news)) {
      if (!diff(stale.signal, fresh.signal).isSameSound) continue;
      identities.continue(old, stale.signal, fresh.signal);
      paired.add(stale.note).add(fresh.note);
    }

    const hasBegun = ({ origin, signal }: Note): boolean =>
      roundFrames(origin) < joinedAt && signal.duration < Infinity;
    const dropped = before
      .filter((note) => !paired.has(note) && hasBegun(note))
      .map((note) => ({ ...note, count: undefined }));
    for (const { signal } of dropped) identities.keep(old, signal);
    // A hit that is added to a pattern waits for its next turn.
    const kept = notes.filter((note) => !(this.isInBeats && !paired.has(note) && hasBegun(note)));
    this.#send(
      [...dropped, ...kept].sort((a, b) => a.at - b.at),
      -Infinity,
    );
  }

  #send(notes: readonly Note[], keepFrom: number): void {
    if (notes.length === 0) return;
    const messages = notes.map((note): SentNote => {
      const { signal, at, abuts } = note;
      const isPlain = !(signal.traits & (this.context.destination.needs | CONNECTS));
      const sent = isPlain ? undefined : this.#prepare(note);
      this.#notes.push({ ...note, sent });
      return {
        at,
        abuts,
        program: sent?.program ?? this.#programs.get(signal, () => this.#prepare(note).program),
      };
    });
    this.context.destination.send({ type: 'notes', id: this.id, notes: messages, keepFrom });
  }

  #prepare({ signal, origin, count }: Note): SentSignal {
    const { context, score } = this;
    if (count !== undefined) {
      const signals = survey(signal);
      refuseLoopThrough(score, signals);
      seedEvent(signals, score, count, context.identities.seeds);
    }
    return context.sendSignal(
      signal,
      { origin, isInNote: true, lookAhead: this.place.lookAhead },
      context,
    );
  }
}
