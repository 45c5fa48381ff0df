// A block node as it plays: its processor, and the inputs that it has opened.
import { blockType, type BlockContext, type BlockProcessor, type Source } from '../build/block.js';
import { BLOCK_FRAMES, BUFFER_BYTES } from '../emit/record.js';
import { createChannels } from '../frames.js';
import { times } from '../lists.js';
import { atOrigin } from '../placement.js';
import type { BlockInstruction } from '../plan/plan.js';
import { beatAt } from './beats.js';
import type { Runtime } from './runtime.js';
import { Stream, type Playing } from './stream.js';
import type { Clock, Hosted } from './voice.js';

/** An instance of one of a block node's inputs. An edit replaces what is `playing`. */
export class BlockInput implements Source {
  readonly channels: number;
  readonly frames: number;
  #recorded: number[][] = [];
  #framesToRecord = 0;

  /**
   * @param index Which of the node's inputs it is, unless the processor has made it by itself.
   * @param skipped How many of its first frames the processor is never shown.
   */
  constructor(
    readonly index: number | undefined,
    public playing: Playing,
    private readonly open: Set<BlockInput>,
    skipped = 0,
  ) {
    this.channels = playing.channels;
    this.frames = Math.max(0, playing.frames - skipped);
    open.add(this);
  }

  pull(frames: number, into: readonly Float32Array[]): void {
    this.playing.pull(frames, into);
    const count = Math.min(frames, this.#framesToRecord);
    if (count === 0) return;
    this.#framesToRecord -= count;
    this.#recorded.forEach((samples, channel) => samples.push(...into[channel].subarray(0, count)));
  }

  /** Gives an array for each channel, which fills with the next frames that are pulled. */
  record(frames: number): number[][] {
    this.#framesToRecord = frames;
    return (this.#recorded = times(this.channels, () => []));
  }

  close(): void {
    if (this.open.delete(this)) this.playing.close();
  }
}

/** What the engine's own block nodes are given. */
export interface EngineContext extends BlockContext {
  readonly instance: BlockInstance;
}

/** How a block node that an edit starts part-way through gets going. */
export interface LateStart {
  /** A processor that cannot seek is told that the sound begins here, after so many frames. */
  readonly skipped: number;
  /** That of the node which it continues, if there was one on this thread. It is let go once the new one is made. */
  previous: BlockProcessor | undefined;
  /** Starts an input, or leaves that to the usual way. */
  open(
    instance: BlockInstance,
    index: number,
    startFrame: number | undefined,
  ): BlockInput | undefined;
  /** Gives their state to the voices of a stream that the processor has made by itself. */
  resume(stream: Stream): void;
}

export class BlockInstance {
  readonly inputs = new Set<BlockInput>();
  readonly processor: BlockProcessor;
  /** What still rings in the instance that it has replaced, and the frame on which that is over. */
  tail: { readonly reader: BlockReader; readonly end: number } | undefined;
  readonly keepsTime: boolean;
  /** The most frames by which it reads its inputs ahead. */
  readonly lookAhead: number;
  /** Pulling an input may grow the machine's memory, so a processor gets arrays of its own. */
  readonly #outputs: Float32Array[];
  #lastFrame: readonly number[] = [];
  #isReadingWhole = false;

  /** @param position The next frame that it will give. */
  constructor(
    public runtime: Runtime,
    public instruction: BlockInstruction,
    public clock: Clock,
    public position: number,
    readonly late?: LateStart,
  ) {
    const { sampleRate } = runtime.program;
    const type = blockType(instruction.type);
    const lookAhead = type.lookAheadFrames?.(instruction.settings, sampleRate);
    this.keepsTime = lookAhead !== undefined;
    this.lookAhead = lookAhead ?? 0;
    this.#outputs = createChannels(instruction.outputs.length, BLOCK_FRAMES);
    const context: EngineContext = {
      sampleRate,
      channels: instruction.outputs.length,
      start: position - (late?.skipped ?? 0),
      instance: this,
      open: (index, startFrame) => this.#open(index, startFrame),
      once: (make) => this.#once(make),
      fault: () => this.runtime.onFault(this.instruction.name),
      isOffline: runtime.isOffline ?? false,
      bpm: runtime.tempo.bpm,
      beatAt: (frame) => beatAt(this.runtime.tempo, clock, frame),
    };
    try {
      this.processor = type.create(instruction.settings, context);
    } catch (error) {
      for (const input of this.inputs) input.close();
      throw error;
    }
  }

  get inputClock(): Clock {
    const { placement, start, lookAhead } = this.clock;
    return this.keepsTime
      ? { placement, start, lookAhead: lookAhead + this.lookAhead }
      : { placement: atOrigin(0, true), start, lookAhead };
  }

  /** Its next frames. The arrays are reused. */
  read(frames: number): readonly Float32Array[] {
    this.processor.process(frames, this.#outputs, this.position - (this.late?.skipped ?? 0));
    const movesInput = !this.keepsTime && this.instruction.inputs.length > 0;
    if (this.processor.holdsLastFrame ?? movesInput) this.#holdLastFrame(frames);
    if (this.tail) this.#addTail(this.tail.reader.read(frames), frames);
    this.position += frames;
    if (this.tail && this.position >= this.tail.end) this.#closeTail();
    return this.#outputs;
  }

  /** Mono spreads, and a mono output gets the mean. */
  #addTail(tail: readonly Float32Array[], frames: number): void {
    const outputs = this.#outputs;
    const gain = Math.min(1, outputs.length / tail.length);
    for (let channel = 0; channel < Math.max(outputs.length, tail.length); channel++) {
      const [from, to] = [tail[channel % tail.length], outputs[channel % outputs.length]];
      for (let frame = 0; frame < frames; frame++) to[frame] += gain * from[frame];
    }
  }

  #closeTail(): void {
    this.tail?.reader.close();
    this.tail = undefined;
  }

  #holdLastFrame(frames: number): void {
    const end = this.instruction.frames - this.position;
    if (end > frames || end < 0) return;
    if (end > 0) this.#lastFrame = this.#outputs.map((samples) => samples[end - 1]);
    if (end < frames) {
      this.#lastFrame.forEach((last, channel) => (this.#outputs[channel][end] = last));
    }
  }

  /** For a node that `passesSilence`: how long all its inputs stay silent. */
  get silentFrames(): number {
    let frames = Infinity;
    for (const { playing } of this.inputs) {
      const { scheduler, position } = playing.stream;
      frames = Math.min(frames, playing.isChanging ? 0 : scheduler.nextActive(position) - position);
    }
    return frames;
  }

  /** Moves on by some of those frames. */
  skip(frames: number): void {
    for (const { playing } of this.inputs) playing.stream.position += frames;
    this.position += frames;
  }

  close(): void {
    this.#closeTail();
    this.processor.close?.();
    for (const input of this.inputs) input.close();
  }

  #open(index: number, startFrame: number | undefined): BlockInput {
    const resumed = this.#isReadingWhole ? undefined : this.late?.open(this, index, startFrame);
    if (resumed) return resumed;
    // What is read whole is a recording, which all the node's instances share.
    const clock = this.#isReadingWhole
      ? { ...this.clock, placement: atOrigin(0, true) }
      : this.inputClock;
    const stream = new Stream(this.runtime, this.instruction.inputs[index], clock, startFrame);
    return new BlockInput(index, stream, this.inputs);
  }

  #once<Result>(make: () => Result): Result {
    const { results } = this.runtime.program;
    const node = this.instruction.settings as object;
    this.#isReadingWhole = true;
    if (!results.has(node)) results.set(node, make());
    this.#isReadingWhole = false;
    return results.get(node) as Result;
  }
}

/** Gives a block node's frames: its instance, or one share of that while an edit fades. */
export interface BlockReader {
  readonly instance: BlockInstance;
  readonly position: number;
  /** Whether it is the only one, so that the instance can skip frames for it. */
  readonly maySleep: boolean;
  read(frames: number): readonly Float32Array[];
  skip(frames: number): void;
  close(): void;
}

export function soleReader(instance: BlockInstance): BlockReader {
  return {
    instance,
    maySleep: true,
    get position() {
      return instance.position;
    },
    read: (frames) => instance.read(frames),
    skip: (frames) => instance.skip(frames),
    close: () => instance.close(),
  };
}

/** A block node in a voice. */
export class RunningBlock implements Hosted {
  /** Made for the first block, unless an edit has provided it by then. */
  reader: BlockReader | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly instruction: BlockInstruction,
    readonly clock: Clock,
  ) {}

  run(position: number, frames: number, buffers: number): void {
    const { runtime, instruction } = this;
    this.reader ??= soleReader(new BlockInstance(runtime, instruction, this.clock, position));
    this.catchUp(position);
    const samples = this.reader.read(frames);
    for (let channel = 0; channel < samples.length; channel++) {
      const address = buffers + instruction.outputs[channel] * BUFFER_BYTES;
      runtime.machine.memory.floats.set(samples[channel], address / 4);
    }
  }

  /** Moves on over the frames that it has slept through. */
  catchUp(position: number): void {
    const { reader } = this;
    if (reader?.maySleep && position > reader.position) reader.skip(position - reader.position);
  }

  nextActive(position: number): number {
    const { reader } = this;
    return reader?.maySleep
      ? Math.max(position, reader.position + reader.instance.silentFrames)
      : position;
  }

  close(): Hosted[] {
    this.reader?.close();
    this.reader = undefined;
    return [];
  }
}
