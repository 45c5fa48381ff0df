// The block node that stands for a score whose notes the caller's thread sends.
import { defineBlock, type BlockProcessor } from '../../build/block.js';
import { shifted, startOf } from '../../placement.js';
import { framesToBeat } from '../../run/beats.js';
import { BlockInput, type EngineContext } from '../../run/block-instance.js';
import { scoreOf, Stream } from '../../run/stream.js';
import { roundFrames, toFrames } from '../../time.js';
import { unpack } from '../pack.js';
import { runtimeOf, type SentNote } from './inputs.js';

export interface NotesSettings {
  readonly id: number;
  readonly isInBeats: boolean;
  /** Whether each note ends the one before. */
  readonly isLegato: boolean;
}

/** A note that comes later than this is left out, unless most of it is still to be heard. */
const MOST_LATE_SECONDS = 0.02;

/** Longer than any node looks ahead. */
const REMEMBERED_SECONDS = 1;

/** When a note begins whose frame has passed. On its frame, it is joined part-way through. */
type LateRule = (note: SentNote, lateFrames: number) => 'on its frame' | 'now' | 'not at all';

class NotePlayer implements BlockProcessor {
  readonly #stream: Stream;
  #next = 0;
  /**
   * The beats of its notes that may be sounding, with their frames. A note that has begun keeps its
   * frame through an edit, though a new tempo would put it elsewhere.
   */
  readonly #begun: Map<number, { readonly offset: number; readonly end: number }>;

  constructor(
    private readonly settings: NotesSettings,
    private readonly context: EngineContext,
  ) {
    const { instance, channels, start } = context;
    this.#stream = new Stream(
      instance.runtime,
      { duration: Infinity, channels },
      instance.clock,
      start,
    );
    new BlockInput(undefined, this.#stream, instance.inputs);
    const previous = instance.late?.previous;
    this.#begun = new Map(previous instanceof NotePlayer ? previous.#begun : []);
    if (!instance.late) return;
    // A faster tempo may put a note before the frame that has been reached.
    const isOvertaken = (beat: number): boolean =>
      settings.isInBeats && previous instanceof NotePlayer && !previous.#begun.has(beat);
    this.#takeBefore(start, ({ at }, lateFrames) =>
      isOvertaken(at) && !this.#isMissed(lateFrames) ? 'now' : 'on its frame',
    );
    instance.late.resume(this.#stream);
  }

  process(frames: number, outputs: readonly Float32Array[], position: number): void {
    this.#takeBefore(position + frames, this.#whenSentLate);
    this.#stream.pull(frames, outputs);
  }

  #isMissed(lateFrames: number): boolean {
    const { lookAhead } = this.#stream.clock;
    return lateFrames > toFrames(MOST_LATE_SECONDS, this.context.sampleRate) + lookAhead;
  }

  readonly #whenSentLate: LateRule = ({ program }, lateFrames) => {
    const { sampleRate, start } = this.context;
    if (lateFrames < (program.root.duration / 2 - 1) * sampleRate) return 'on its frame';
    const wasBeforeSound = this.#stream.position === start;
    return this.#isMissed(lateFrames) || wasBeforeSound ? 'not at all' : 'now';
  };

  /** Beats become frames only now, so that each note follows the tempo until it starts. */
  #takeBefore(horizon: number, rule: LateRule): void {
    const { id, isInBeats } = this.settings;
    const { inputs, tempo } = runtimeOf(this.context);
    const { clock, position } = this.#stream;
    const log = inputs.logOf<SentNote>(id);
    if (!log) return;
    for (this.#next = Math.max(this.#next, log.first); this.#next < log.end; this.#next++) {
      const note = log.at(this.#next);
      const offset = isInBeats
        ? (this.#begun.get(note.at)?.offset ?? framesToBeat(tempo, clock, note.at))
        : note.at * this.context.sampleRate;
      const frame = roundFrames(clock.placement.origin + offset);
      if (frame >= horizon) return;
      const way = frame < position ? rule(note, position - frame) : 'on its frame';
      if (way === 'on its frame') this.#play(note, offset);
      if (way === 'now') this.#play(note, offset + position - frame);
    }
  }

  #play({ at, program: sent, abuts }: SentNote, offset: number): void {
    const { scheduler, clock, position } = this.#stream;
    const frames = sent.root.duration * this.context.sampleRate;
    if (this.settings.isInBeats) this.#remember(at, offset, frames);
    const placement = shifted(clock.placement, offset, true);
    if (this.settings.isLegato) scheduler.cutAt(Math.max(position, startOf(placement)));
    const program = unpack(sent);
    const runtime = runtimeOf(this.context);
    // A new tempo is no edit of a lazy sequence, but its later notes must have it.
    const bpm = this.settings.isInBeats
      ? runtime.tempo.bpm
      : runtime.tempo.bpmAt(clock.start + position);
    scheduler.add(
      { ...runtime, program, tempo: { ...runtime.tempo, bpm } },
      scoreOf(program.root, abuts),
      position,
      placement,
    );
  }

  #remember(beat: number, offset: number, frames: number): void {
    const begun = this.#begun;
    const past = this.#stream.position - toFrames(REMEMBERED_SECONDS, this.context.sampleRate);
    for (const [old, { end }] of begun) if (end < past) begun.delete(old);
    const end = offset + (this.settings.isLegato ? 0 : frames);
    begun.set(beat, { offset, end: Math.max(end, begun.get(beat)?.end ?? 0) });
  }
}

export const notesNode = defineBlock<NotesSettings>('notes', {
  seekable: true,
  create: (settings, context) => new NotePlayer(settings, context as EngineContext),
});
