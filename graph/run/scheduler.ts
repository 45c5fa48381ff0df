import { BUFFER_BYTES, MOST_AT_ONCE } from '../emit/record.js';
import type { Score } from '../plan/plan.js';
import { Agenda } from './agenda.js';
import type { Pass } from './block-loop.js';
import type { Stage } from './stage.js';
import { Voice } from './voice.js';

function hasRoomFor({ voices, voiceCount, unheardFrames }: Pass, voice: Voice): boolean {
  return voiceCount < MOST_AT_ONCE && unheardFrames <= 0 && voices[0].outline === voice.outline;
}

/** Plays a score: starts each voice on its exact frame, adds them up, and frees each as it ends. */
export class Scheduler {
  readonly agenda: Agenda;
  /**
   * Those of one outline stand together, oldest first. They are always added up in this order, so
   * the rounding of the sum does not depend on where the blocks fall.
   */
  readonly voices: Voice[] = [];

  constructor(
    private readonly stage: Stage,
    score: Score,
    startFrame: number,
  ) {
    this.agenda = new Agenda(stage.program);
    this.agenda.add(score, { origin: 0, extraFrames: 0, from: startFrame, to: Infinity, gain: 1 });
  }

  /** Clears the outputs, and queues on the block loop the passes that add the voices into them. */
  queue(position: number, frames: number, buffers: number, outputs: readonly number[]): void {
    const { memory, blockLoop } = this.stage.machine;
    this.#retire(position);
    this.#startBefore(position + frames, false);
    for (const output of outputs) memory.zero(buffers + output * BUFFER_BYTES, frames);

    // The block loop's queue is a stack, so the last voices go on first.
    let pass: Pass | undefined;
    for (let index = this.voices.length - 1; index >= 0; index--) {
      const voice = this.voices[index];
      const first = Math.max(voice.from, position);
      const count = Math.min(voice.to, position + frames) - first;
      const target = buffers + 4 * (first - position);
      // A voice that is joined part-way through first has to catch up, unheard.
      const behind = first - voice.start - voice.position;
      const fits = behind <= 0 && pass?.frames === count && pass.target === target;
      if (!pass || !fits || !hasRoomFor(pass, voice)) {
        pass = blockLoop.push(count, target, outputs, behind);
      }
      pass.prepend(voice);
    }
  }

  /** Starts the voices that would be sounding at `position`, for a hot swap to give them state. */
  jumpTo(position: number): void {
    this.#startBefore(position, true);
  }

  /** Frees its voices, and theirs in turn. */
  close(): void {
    const closing: Scheduler[] = [this];
    while (closing.length > 0) {
      const scheduler = closing.pop()!;
      scheduler.agenda.close();
      for (const voice of scheduler.voices.splice(0)) closing.push(...voice.release());
    }
  }

  #startBefore(horizon: number, jumps: boolean): void {
    const { agenda, stage } = this;
    for (let due = agenda.takeBefore(horizon); due; due = agenda.takeBefore(horizon)) {
      if (due.to > due.from) this.#insert(new Voice(stage, due, jumps));
    }
  }

  /** Puts a voice last among those of its outline, by a binary search. */
  #insert(voice: Voice): void {
    const { voices } = this;
    let low = 0;
    let high = voices.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (voices[middle].outline <= voice.outline) low = middle + 1;
      else high = middle;
    }
    voices.splice(low, 0, voice);
  }

  #retire(position: number): void {
    const { voices } = this;
    let kept = 0;
    for (let index = 0; index < voices.length; index++) {
      const voice = voices[index];
      if (voice.to > position) voices[kept++] = voice;
      else for (const inner of voice.release()) inner.close();
    }
    if (kept < voices.length) voices.length = kept;
  }
}
