// The one clock of a live mix: its beats against its frames.
import type { Tempo } from '../run/runtime.js';

/** From this frame on, until the next change, the tempo is steady. */
export interface TempoChange {
  readonly frame: number;
  readonly beat: number;
  readonly bpm: number;
}

/** A note counts its beats from its start, which may be many changes ago. */
const MOST_CHANGES = 1000;

export class Transport {
  /** Oldest first. */
  changes: readonly TempoChange[];

  constructor(
    bpm: number,
    readonly sampleRate: number,
  ) {
    this.changes = [{ frame: 0, beat: 0, bpm }];
  }

  get bpm(): number {
    return this.changes.at(-1)!.bpm;
  }

  /** Changes speed from the beat that has been reached. */
  setBpm(frame: number, bpm: number): void {
    const earlier = this.changes.slice(1 - MOST_CHANGES).filter((change) => change.frame < frame);
    this.changes = [...earlier, { frame, beat: this.beatAt(frame), bpm }];
  }

  beatAt(frame: number): number {
    const change = this.#changeAt(frame);
    return change.beat + (frame - change.frame) / this.beatFrames(change.bpm);
  }

  /** It need not be whole. */
  frameAt(beat: number): number {
    const change = this.changes.findLast((each) => each.beat <= beat) ?? this.changes[0];
    return change.frame + (beat - change.beat) * this.beatFrames(change.bpm);
  }

  beatFrames(bpm = this.bpm): number {
    return (60 * this.sampleRate) / bpm;
  }

  /** The same beats, against the frames of a sound, whose start may yet be corrected. */
  since(sound: { readonly start: number }, bpm: number): Tempo {
    return {
      bpm,
      bpmAt: (frame) => this.#changeAt(sound.start + frame).bpm,
      beatAt: (frame) => this.beatAt(sound.start + frame),
      frameAt: (beat) => this.frameAt(beat) - sound.start,
    };
  }

  #changeAt(frame: number): TempoChange {
    const { changes } = this;
    let place = changes.length - 1;
    while (place > 0 && changes[place].frame > frame) place--;
    return changes[place];
  }
}
