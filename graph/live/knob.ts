// The block node behind `control`.
import { defineBlock, type BlockContext, type BlockProcessor } from '../build/block.js';
import { toFrames } from '../time.js';

export interface KnobSettings {
  readonly id: number;
  readonly initial: number;
  /** The seconds that it takes to reach a new value. */
  readonly smooth: number;
}

/** Goes to each new value in a straight line, and lands on it exactly. */
class Ramp implements BlockProcessor {
  #target: number;
  #step = 0;
  #framesLeft = 0;

  constructor(
    private settings: KnobSettings,
    private readonly context: BlockContext,
  ) {
    this.#target = context.stage.inlets.valueOf(settings.id) ?? settings.initial;
  }

  adapt(settings: KnobSettings): void {
    this.settings = settings;
  }

  process(frames: number, [output]: readonly Float32Array[]): void {
    const { stage, sampleRate } = this.context;
    const target = stage.inlets.valueOf(this.settings.id) ?? this.#target;
    if (target !== this.#target) {
      const reached = this.#target - this.#step * this.#framesLeft;
      this.#framesLeft = Math.max(1, toFrames(this.settings.smooth, sampleRate));
      this.#step = (target - reached) / this.#framesLeft;
      this.#target = target;
    }
    let frame = 0;
    while (frame < frames && this.#framesLeft > 0) {
      this.#framesLeft--;
      output[frame++] = target - this.#step * this.#framesLeft;
    }
    output.fill(target, frame, frames);
  }
}

export const knob = defineBlock<KnobSettings>('knob', {
  seekable: true,
  create: (settings, context) => new Ramp(settings, context),
});
