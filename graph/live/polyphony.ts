// The block node behind `trigger`.
import { defineBlock, type BlockContext, type BlockProcessor } from '../build/block.js';
import { BLOCK_FRAMES } from '../emit/record.js';
import { createChannels } from '../frames.js';
import type { Program } from '../plan/plan.js';
import { Stream } from '../run/stream.js';
import { toFrames } from '../time.js';
import { Strip } from './strip.js';

export interface PolyphonySettings {
  readonly id: number;
  readonly maxVoices: number;
}

/** How long a voice takes to make way for a new one. */
const STEAL_SECONDS = 0.01;

/** Plays a voice for each strike that arrives. */
class Polyphony implements BlockProcessor {
  /** Oldest first. */
  readonly #voices: Strip[] = [];
  readonly #scratch: Float32Array[];
  /** Earlier strikes were not meant for this instance. */
  readonly #firstFrame: number;
  #lastSerial = 0;

  constructor(
    private settings: PolyphonySettings,
    private readonly context: BlockContext,
  ) {
    this.#scratch = createChannels(context.channels, BLOCK_FRAMES);
    this.#firstFrame = context.stage.inlets.now();
  }

  adapt(settings: PolyphonySettings): void {
    // Until this moment, the new trigger's events were played by the old one or by nobody.
    if (settings.id !== this.settings.id) {
      const { inlets } = this.context.stage;
      const past = inlets.strikesOf(settings.id).findLast(({ frame }) => frame < inlets.now());
      this.#lastSerial = Math.max(this.#lastSerial, past?.serial ?? 0);
    }
    this.settings = settings;
  }

  process(frames: number, outputs: readonly Float32Array[]): void {
    for (const { serial, frame, voice } of this.context.stage.inlets.strikesOf(this.settings.id)) {
      if (serial <= this.#lastSerial || frame < this.#firstFrame) continue;
      this.#lastSerial = serial;
      this.#start(voice);
    }
    for (const samples of outputs) samples.fill(0, 0, frames);
    const voices = this.#voices;
    for (const voice of voices) voice.addTo(outputs, 0, frames, this.#scratch);
    for (let index = voices.length - 1; index >= 0; index--) {
      if (!voices[index].isOver) continue;
      const [ended] = voices.splice(index, 1);
      ended.playing.close();
    }
  }

  close(): void {
    for (const voice of this.#voices.splice(0)) voice.playing.close();
  }

  #start(program: Program): void {
    const { stage, channels, sampleRate } = this.context;
    this.#voices.push(new Strip(new Stream({ ...stage, program }, { ...program.root, channels })));
    const staying = this.#voices.filter((voice) => !voice.isLeaving);
    for (const voice of staying.slice(0, -this.settings.maxVoices)) {
      voice.fadeOut(toFrames(STEAL_SECONDS, sampleRate));
    }
  }
}

export const polyphony = defineBlock<PolyphonySettings>('polyphony', {
  seekable: true,
  create: (settings, context) => new Polyphony(settings, context),
});
