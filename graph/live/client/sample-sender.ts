import { BLOCK_FRAMES } from '../../emit/record.js';
import { createChannels } from '../../frames.js';
import { atOrigin, onOwnClock, shifted, startOf } from '../../placement.js';
import { survey } from '../../plan/survey.js';
import { Stream, type Playing } from '../../run/stream.js';
import type { Signal } from '../../signal.js';
import { toFrames } from '../../time.js';
import { Crossfade } from '../engine/crossfade.js';
import { Donors } from '../engine/donors.js';
import { resume, swap, type Successor } from '../engine/swap.js';
import { newInputId } from '../inputs/inputs.js';
import {
  KEPT_SECONDS,
  SenderIndex,
  type Place,
  type SendContext,
  type Sender,
  type SentSignal,
} from './sender.js';

const CHUNK_FRAMES = 4 * BLOCK_FRAMES;

function hasState({ node }: Signal): boolean {
  if (node.kind !== 'kernel') {
    return node.kind === 'block' || node.kind === 'previous' || node.kind === 'score';
  }
  const { cells, lines, ops } = node.kernel;
  return cells.length + lines.length > 0 || ops.some(({ code }) => code === 'phase');
}

/** A version of what a sender computes. */
interface Source {
  readonly signal: Signal;
  readonly place: Place;
  readonly context: SendContext;
}

/**
 * Computes one instance of a signal, and sends its samples. It outlives edits, so that its callback
 * and all that feeds it keep their state, and both versions of the graph after it hear the same.
 */
export class SampleSender implements Sender {
  readonly id = newInputId();
  /** Its frame 0, in the frames of the whole sound. */
  readonly start: number;
  #source: Source;
  /** An edit that it has not got to. */
  #next: Source | undefined;
  #playing: Playing | undefined;
  /** Those of each version that is still playing. */
  readonly #sent = new Set<SentSignal>();
  /** What its own scores are sent by. */
  inner: SenderIndex | undefined;
  /** Where it may find those of the version before, until it has any. */
  #inherited: SenderIndex | undefined;
  /** What it will start with. */
  #prepared: Successor | undefined;
  readonly #holders = new Set<Source>();

  constructor(source: Source) {
    this.#source = source;
    this.#inherited = source.context.previous.senders;
    this.start = startOf(shifted(atOrigin(), source.place.origin, false));
  }

  get signal(): Signal {
    return this.#source.signal;
  }

  get ids(): number[] {
    const { signal, context } = this.#next ?? this.#source;
    const own = survey(signal).flatMap((each) => context.identities.idsOf(each));
    return own.concat(this.inner?.all.flatMap(({ ids = [] }) => ids) ?? []);
  }

  get stream(): Stream | undefined {
    return this.#playing?.stream;
  }

  get feedsNewLookAhead(): boolean {
    return this.#source.place.feedsNewLookAhead === true;
  }

  get hasState(): boolean {
    return survey(this.signal).some(hasState);
  }

  /** Whether it has yet to start, and will do so part-way through. */
  get needsState(): boolean {
    return !this.#playing && this.#source.context.joinedAt > this.start;
  }

  /** The frame of the whole sound that it has sent enough for. */
  get readyFrame(): number {
    const position =
      this.stream?.position ?? Math.max(0, this.#source.context.joinedAt - this.start);
    let lookAhead = 0;
    for (const { place } of this.#holders) lookAhead = Math.max(lookAhead, place.lookAhead);
    return position >= (this.#playing?.frames ?? Infinity) && !this.#next
      ? Infinity
      : this.start + position - lookAhead;
  }

  /** Whether it can go on with the samples of an edited signal. */
  canTakeOn({ channels }: Signal, context: SendContext): boolean {
    // One that has sent its all has no more to change. With no state, it can be computed again.
    if (this.readyFrame === Infinity && !this.hasState) return false;
    return channels === this.signal.channels && context !== (this.#next ?? this.#source).context;
  }

  /** Lets a version use it, and returns that version's part in it. */
  heldBy(source: Source): Sender {
    this.#holders.add(source);
    if (source !== this.#source) this.#next = source;
    const forget = source.context.senders.add(
      source.context.identities.idOf(source.signal),
      source.place,
      this,
    );
    return {
      advance: (now, deadline) => this.advance(now, deadline),
      close: () => {
        forget();
        if (this.#next === source) this.#next = undefined;
        if (this.#holders.delete(source) && this.#holders.size === 0) this.close();
      },
    };
  }

  /** Plans for a start at a frame of the whole sound, which pairs its notes with the old ones. */
  prepareFor(frame: number): Successor {
    return (this.#prepared ??= this.#successorOf(this.#source, frame));
  }

  /** Starts at a frame of the whole sound, with the state that the donors have. */
  resumeAt(frame: number, donors: Donors): void {
    const successor = this.prepareFor(frame);
    for (const sent of this.#sent) sent.advance(frame, Infinity);
    const { stream, lines } = resume(successor, Math.max(0, frame - this.start), donors);
    this.#playing = new Crossfade('itself', stream, successor.fadeFrames, lines);
    this.#prepared = undefined;
  }

  advance(now: number, deadline: number): number {
    const { leads, endsAt, sampleRate, destination } = this.#source.context;
    const goal = Math.min(now + leads.samples, endsAt);
    const keepFrom = now - this.start - toFrames(KEPT_SECONDS, sampleRate);
    while (this.readyFrame < goal) {
      const playing = this.#update();
      const frame = playing.stream.position;
      const editAt = this.#next ? this.#next.context.joinedAt - this.start : Infinity;
      const frames = Math.min(goal - this.readyFrame, CHUNK_FRAMES, editAt - frame);
      if (frames <= 0) continue;
      for (const sent of this.#sent) sent.advance(this.start + frame + frames, Infinity);
      const samples = createChannels(playing.channels, frames);
      playing.pull(frames, samples);
      destination.send({ type: 'samples', id: this.id, chunk: { frame, samples }, keepFrom });
      if (Date.now() > deadline) break;
    }
    return this.readyFrame;
  }

  close(): void {
    if (this.#playing) this.#playing.close();
    else this.#prepared?.onClose!();
    this.#source.context.destination.send({ type: 'disconnect', id: this.id });
  }

  /** Starts it, or makes an edit that is due. */
  #update(): Playing {
    if (!this.#playing && this.needsState) {
      this.resumeAt(this.#source.context.joinedAt, new Donors());
    }
    const next = this.#next;
    if (next && next.context.joinedAt - this.start <= (this.stream?.position ?? 0)) {
      this.#source = next;
      this.#next = undefined;
      const frame = this.start + (this.stream?.position ?? 0);
      if (this.#playing) this.#playing = swap(this.#playing, this.#successorOf(next, frame));
    }
    if (this.#playing) return this.#playing;
    const { runtime, playable, clock, onClose } = this.#successorOf(
      this.#source,
      this.#source.context.joinedAt,
    );
    return (this.#playing = Object.assign(new Stream(runtime, playable, clock), { onClose }));
  }

  #successorOf({ signal, place, context }: Source, joinedAt: number): Successor {
    const { local, identities, tempo, fadeFrames, leads } = context;
    const previous = { senders: this.inner ?? this.#inherited };
    const arrival = this.inner ? 0 : leads.arrival;
    this.#inherited = undefined;
    this.inner = new SenderIndex();
    const localContext = {
      ...context,
      ...{ destination: local, joinedAt, previous, senders: this.inner },
      leads: { samples: 0, lazyEvents: 0, notes: 0, arrival },
    };
    const sent = context.sendSignal(signal, { ...place, lookAhead: 0 }, localContext);
    previous.senders = undefined;
    this.#sent.add(sent);
    const runtime = local.runtimeOf(sent.program, tempo);
    const placement = onOwnClock(shifted(atOrigin(), place.origin, place.isInNote));
    const onClose = (): void => {
      runtime.cuts.close();
      sent.close();
      this.#sent.delete(sent);
    };
    const { aliases, setups } = identities;
    const clock = { placement, start: this.start, lookAhead: 0 };
    return {
      runtime,
      playable: runtime.program.root,
      clock,
      onClose,
      aliases,
      setups,
      saved: [],
      fadeFrames,
    };
  }
}
