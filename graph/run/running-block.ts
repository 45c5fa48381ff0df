import { blockType, type BlockProcessor } from '../build/block.js';
import { BLOCK_FRAMES, BUFFER_BYTES } from '../emit/record.js';
import type { BlockStep } from '../plan/plan.js';
import type { Stage } from './stage.js';
import { Stream } from './stream.js';

const results = new WeakMap<Stage['program'], WeakMap<object, unknown>>();

function once<Result>(program: Stage['program'], node: object, make: () => Result): Result {
  if (!results.has(program)) results.set(program, new WeakMap());
  const known = results.get(program)!;
  if (!known.has(node)) known.set(node, make());
  return known.get(node) as Result;
}

/** A block node as it plays, with the instances of its inputs that it has opened. */
export class RunningBlock {
  readonly kind = 'block';
  readonly sources = new Set<Stream>();
  readonly processor: BlockProcessor;
  /** Pulling an input may grow the machine's memory, so a processor gets arrays of its own. */
  readonly #outputs: Float32Array[];

  constructor(
    private readonly stage: Stage,
    readonly step: BlockStep,
    start: number,
  ) {
    this.#outputs = step.outputs.map(() => new Float32Array(BLOCK_FRAMES));
    this.processor = blockType(step.type).create(step.settings, {
      sampleRate: stage.program.sampleRate,
      channels: step.outputs.length,
      start,
      open: (input, startFrame) => {
        const source: Stream = new Stream(stage, step.inputs[input], startFrame, () =>
          this.sources.delete(source),
        );
        this.sources.add(source);
        return source;
      },
      once: (make) => once(stage.program, step.settings as object, make),
      fault: () => stage.onFault(step.name),
    });
  }

  process(position: number, frames: number, buffers: number): void {
    const { outputs } = this.step;
    this.processor.process(frames, this.#outputs, position);
    for (let channel = 0; channel < outputs.length; channel++) {
      this.stage.machine.memory.floats.set(
        this.#outputs[channel],
        (buffers + outputs[channel] * BUFFER_BYTES) / 4,
      );
    }
  }

  close(): void {
    this.processor.close?.();
    for (const source of this.sources) source.close();
  }
}
