import { blockType, type BlockContext, type BlockProcessor, type Source } from '../build/block.js';
import { BLOCK_FRAMES } from '../emit/record.js';
import type { BlockStep } from '../plan/plan.js';
import type { Stage } from './stage.js';
import { Stream, type Playing } from './stream.js';

/** An instance of one of a block node's inputs. A hot swap replaces what is `playing`. */
class BlockInput implements Source {
  readonly channels: number;
  readonly frames: number;

  /** @param skipped How many of its first frames the processor is never shown. */
  constructor(
    readonly index: number,
    public playing: Playing,
    skipped: number,
    private readonly open: Set<BlockInput>,
  ) {
    this.channels = playing.channels;
    this.frames = Math.max(0, playing.frames - skipped);
    open.add(this);
  }

  pull(frames: number, into: readonly Float32Array[]): void {
    this.playing.pull(frames, into);
  }

  close(): void {
    if (this.open.delete(this)) this.playing.close();
  }
}

/** A processor that a hot swap starts part-way through is told that the sound begins there. */
export interface LateEntry {
  /** How many frames are hidden from it: of its own output, and of each input. */
  readonly skipped: number;
  readonly skippedInputs: readonly number[];
  /** Prepares an input that it has just opened. */
  prepare(stream: Stream, index: number): void;
}

/** A block node's processor and the inputs that it has opened. A hot swap may share one. */
export class BlockWork {
  readonly inputs = new Set<BlockInput>();
  readonly processor: BlockProcessor;
  /** Pulling an input may grow the machine's memory, so a processor gets arrays of its own. */
  readonly #outputs: Float32Array[];
  #blockStart = 0;
  #blockEnd = 0;
  #isReadingWhole = false;
  users = 1;

  constructor(
    public stage: Stage,
    public step: BlockStep,
    start: number,
    private readonly late?: LateEntry,
  ) {
    this.#outputs = step.outputs.map(() => new Float32Array(BLOCK_FRAMES));
    const context: BlockContext = {
      sampleRate: stage.program.sampleRate,
      channels: step.outputs.length,
      start: start - (late?.skipped ?? 0),
      stage,
      open: (index, startFrame) => this.#open(index, startFrame),
      once: (make) => this.#once(make),
      fault: () => this.stage.onFault(this.step.name),
    };
    try {
      this.processor = blockType(step.type).create(step.settings, context);
    } catch (error) {
      for (const input of this.inputs) input.close();
      throw error;
    }
  }

  /** The frames from `position` on. If it is shared, the second to ask gets the same frames. */
  outputsAt(position: number, frames: number): readonly Float32Array[] {
    if (position < this.#blockEnd) {
      const first = Math.max(0, position - this.#blockStart);
      return this.#outputs.map((samples) => samples.subarray(first));
    }
    this.processor.process(frames, this.#outputs, position - (this.late?.skipped ?? 0));
    this.#blockStart = position;
    this.#blockEnd = position + frames;
    return this.#outputs;
  }

  release(): void {
    if (--this.users > 0) return;
    this.processor.close?.();
    for (const input of this.inputs) input.close();
  }

  #open(index: number, startFrame: number | undefined): BlockInput {
    // An input that is read whole, or reopened later to seek, is a recording. A hot swap carries
    // state only into those that run alongside the output.
    const isRunning = !this.#isReadingWhole && (startFrame === undefined || !this.processor);
    const late = isRunning ? this.late : undefined;
    const skipped = startFrame === undefined ? (late?.skippedInputs[index] ?? 0) : 0;
    const stream = new Stream(this.stage, this.step.inputs[index], startFrame ?? skipped);
    late?.prepare(stream, index);
    return new BlockInput(index, stream, skipped, this.inputs);
  }

  #once<Result>(make: () => Result): Result {
    const { results } = this.stage.program;
    const node = this.step.settings as object;
    this.#isReadingWhole = true;
    if (!results.has(node)) results.set(node, make());
    this.#isReadingWhole = false;
    return results.get(node) as Result;
  }
}
