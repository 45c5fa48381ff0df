// One version of a slot's sound on its way to the engine, and for as long as it plays there.
import { survey } from '../../plan/survey.js';
import type { Stream } from '../../run/stream.js';
import type { ScoreEvent, Signal } from '../../signal.js';
import { COUNTS_IN_BEATS, SENT_AS_NOTES, TRAIT } from '../../traits.js';
import type { Version } from '../edit/version.js';
import { recordingSteps } from '../engine/line-fades.js';
import { Donors, type Saved } from '../engine/donors.js';
import { TRIGGER } from '../inputs/trigger.js';
import type { SavedReport, SentVersion } from '../messages.js';
import type { PackedProgram } from '../pack.js';
import { NoteSender } from './note-sender.js';
import { SampleSender } from './sample-sender.js';
import { WHOLE_SOUND, type SendContext, type SenderIndex, type SentSignal } from './sender.js';

/** What the versions of one sound share. */
export interface SoundClock {
  /** That of its first version. */
  readonly id: number;
  /** The engine's frame at its time 0: a guess, until the engine has said. */
  start: number;
  hasStarted: boolean;
}

/** Whether anything in it starts or ends by itself. A drone does not, and is faded in. */
function hasAttack(root: Signal): boolean {
  const isTimed = ({ node, duration }: Signal): boolean =>
    duration < Infinity ||
    node.kind === 'score' ||
    (node.kind === 'block' && node.type === TRIGGER);
  return survey(root).some(isTimed);
}

const sampleSendersIn = (senders: SenderIndex | undefined): SampleSender[] =>
  senders?.all.filter((sender) => sender instanceof SampleSender) ?? [];

const readyFrameOf = (senders: readonly SampleSender[]): number =>
  Math.max(0, ...senders.map(({ readyFrame }) => readyFrame).filter(Number.isFinite));

export class SlotVersion {
  readonly sent: SentSignal;
  /** The senders of samples that the version before had, and whose nodes this one plays elsewhere. */
  #replaced: SampleSender[];
  /** For its own new senders. */
  readonly #donors = new Donors();

  constructor(
    readonly id: number,
    readonly version: Version,
    readonly sound: SoundClock,
    readonly context: SendContext,
  ) {
    const { previous } = context;
    try {
      this.sent = context.sendSignal(version.played, WHOLE_SOUND, context);
      const own = new Set(sampleSendersIn(context.senders));
      const others = sampleSendersIn(previous.senders).filter(
        (each) => each.stream && !own.has(each) && each.hasState,
      );
      const continued = new Set(others.length > 0 ? version.identities.continued : []);
      // The notes that feed a new callback are not paired yet, so any of them may be continued.
      const hasNewNotes = this.#starting.some(({ signal }) => signal.traits & SENT_AS_NOTES);
      this.#replaced = others.filter(
        ({ ids }) => hasNewNotes || ids.some((id) => continued.has(id)),
      );
    } finally {
      previous.senders = undefined;
    }
  }

  get replacesSenders(): boolean {
    return this.#replaced.length > 0;
  }

  /** Sends what is due by a frame of the engine. Returns the one that it is ready up to. */
  advance(now: number, deadline: number): number {
    return this.sound.start + this.sent.advance(now - this.sound.start, deadline);
  }

  /** The frame of the engine up to which it may have computed, as samples, what counts in beats. */
  beatsSentUpTo(now: number): number {
    const { traits } = this.version.signal;
    if (!(traits & TRAIT.callback && traits & COUNTS_IN_BEATS)) return now;
    const { senders, leads } = this.context;
    const playing = sampleSendersIn(senders).filter(({ stream }) => stream);
    return Math.max(now + leads.samples, this.sound.start + readyFrameOf(playing));
  }

  /** The notes that one of its lazy scores or patterns has started by a frame. */
  startedBy(score: Signal, time: number, frame: number): ScoreEvent[] {
    const { senders, identities, sampleRate } = this.context;
    const sender = senders
      .findAnywhere([identities.idOf(score)], time * sampleRate)
      .find((each) => each instanceof NoteSender);
    const notes = sender?.soundingBetween(frame, frame) ?? [];
    return notes.map(({ origin, signal }) => ({ time: origin / sampleRate, signal }));
  }

  /**
   * If nodes that the engine plays now feed a callback, says what it must save, and at which frame
   * of the sound. What this thread plays of them is saved for the same frame.
   */
  askForState(earliest: number): { ids: number[]; frame: number; steps: number[] } | undefined {
    const { identities } = this.version;
    const starting = this.#starting;
    const here = new Set(this.#replaced.flatMap((sender) => sender.ids));
    const isInEngine = (signal: Signal): boolean =>
      identities.continues(signal) && !identities.idsOf(signal).some((id) => here.has(id));
    if (!starting.some(({ signal, hasState }) => hasState && survey(signal).some(isInEngine))) {
      return undefined;
    }

    const frame = Math.max(earliest, this.#replacedUpTo);
    for (const sender of starting) sender.prepareFor(frame);
    this.#donors.addSaved(this.#saveReplaced(frame));
    return { ids: starting.flatMap(({ ids }) => ids), frame, steps: this.#recordingSteps };
  }

  /** Hands state over between the two threads, and returns what the engine must be told. */
  handOver(fromEngine?: SavedReport): {
    message: Omit<SentVersion, 'setsTempo' | 'ringsOut'>;
    readyFrame: number;
    /** Whether any of its samples begin only there. */
    startsSenders: boolean;
  } {
    const { id, sound, context, version } = this;
    const { identities, signal } = version;
    const donors = this.#donors.addSaved(fromEngine?.nodes ?? []);
    let readyFrame = Math.max(context.joinedAt, this.#replacedUpTo);
    if (!fromEngine) for (const stream of this.#bringReplacedTo(readyFrame)) donors.add(stream);
    const savedAt = fromEngine?.position ?? readyFrame;
    const starting = this.#starting;
    const recorders = starting.length > 0 ? donors.recordLines(this.#recordedFrames) : [];
    for (const sender of starting) {
      const frame = donors.frameReached(sender.ids, savedAt);
      sender.resumeAt(frame, donors);
      if (sender.readyFrame < Infinity) readyFrame = Math.max(readyFrame, sender.readyFrame);
      // A look-ahead that is new reads from the present on, and not only from its lead.
      if (sender.feedsNewLookAhead) readyFrame = Math.max(readyFrame, frame);
    }
    donors.clear();
    this.#record(recorders, savedAt, readyFrame);
    const saved = this.#saveReplaced(readyFrame, recorders);
    this.#replaced = [];

    const edit =
      sound.id === id
        ? undefined
        : { sound: sound.id, aliases: identities.aliases, setups: identities.setups, saved };
    const program = this.sent.program as PackedProgram;
    return {
      message: { id, program, bpm: context.tempo.bpm, edit, startsWhole: hasAttack(signal) },
      readyFrame,
      startsSenders: starting.length > 0,
    };
  }

  /** Its senders that begin part-way through. */
  get #starting(): SampleSender[] {
    return sampleSendersIn(this.context.senders).filter((sender) => sender.needsState);
  }

  /** The frame up to which the replaced senders have sent their samples. */
  get #replacedUpTo(): number {
    return readyFrameOf(this.#replaced);
  }

  #bringReplacedTo(frame: number): Stream[] {
    return this.#replaced.map((sender) => {
      sender.advance(frame - this.context.leads.samples, Infinity);
      return sender.stream!;
    });
  }

  /** All that this version continues of the replaced senders, as it is at a frame. */
  #saveReplaced(frame: number, recording: readonly (() => void)[] = []): Saved[] {
    const { identities } = this.version;
    const donors = new Donors();
    for (const stream of this.#bringReplacedTo(frame)) donors.add(stream);
    const { saved, record } = donors.saveForFade(identities.continued, this.#recordedFrames);
    this.#record(record ? [...recording, record] : recording, frame);
    return saved;
  }

  /** Plays the replaced senders a little further, to record their delay lines. */
  #record(recorders: readonly (() => void)[], from: number, until = Infinity): void {
    for (const step of recorders.length > 0 ? this.#recordingSteps : []) {
      this.#bringReplacedTo(Math.min(from + step, until));
      for (const record of recorders) record();
    }
  }

  get #recordedFrames(): number {
    return this.#recordingSteps.at(-1) ?? 0;
  }

  get #recordingSteps(): number[] {
    return recordingSteps(this.context.fadeFrames, this.context.sampleRate);
  }
}
