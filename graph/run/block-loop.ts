// The block loop: takes voices through the steps of their plans, one block of frames at a time.
import { BUFFER_BYTES, ENTRY, MOST_AT_ONCE } from '../emit/record.js';
import { mendRecord } from './faults.js';
import type { Machine } from './machine.js';
import type { RunningBlock } from './running-block.js';
import type { RunningKernels, RunningScore, Voice } from './voice.js';

/** A few voices of one outline, on their way through a block together. Passes are reused. */
export class Pass {
  readonly voices: Voice[] = [];
  voiceCount = 0;
  frames = 0;
  /** Frames to compute first, and throw away. */
  unheardFrames = 0;
  /** The voices are added into these buffers, which are numbered from the address `target`. */
  outputs: readonly number[] = [];
  target = 0;
  nextStep = 0;
  /** The address of the voices' own block buffers, or 0 until it begins. */
  buffers = 0;

  prepend(voice: Voice): void {
    for (let index = this.voiceCount++; index > 0; index--) {
      this.voices[index] = this.voices[index - 1];
    }
    this.voices[0] = voice;
  }
}

export class BlockLoop {
  /** A score's passes go on top of the pass that needs them, so deep nesting needs no calls. */
  readonly #stack: Pass[] = [];
  depth = 0;
  /** Room for buffers. A pass takes one only as it begins, so the few in use stay in cache. */
  readonly #spaces: { address: number; bytes: number }[] = [];
  #spacesInUse = 0;
  /** The voice and the task behind each entry of the call being listed. */
  readonly #listedVoices = new Int32Array(MOST_AT_ONCE);
  readonly #listedTasks = new Int32Array(MOST_AT_ONCE);

  constructor(private readonly machine: Machine) {}

  push(frames: number, target: number, outputs: readonly number[], unheardFrames: number): Pass {
    this.#stack[this.depth] ??= new Pass();
    const pass = this.#stack[this.depth++];
    pass.frames = frames;
    pass.target = target;
    pass.outputs = outputs;
    pass.unheardFrames = unheardFrames;
    pass.voiceCount = pass.nextStep = pass.buffers = 0;
    return pass;
  }

  /** Runs the passes above `depth`. */
  runDownTo(depth: number): void {
    while (this.depth > depth) this.#advance(this.#stack[this.depth - 1]);
  }

  /** Drops the passes that an error has cut short, so that other voices can go on. */
  abandon(): void {
    this.depth = this.#spacesInUse = 0;
  }

  /** Lets go of what was being played, also after an error in the middle of a block. */
  clear(): void {
    this.#stack.length = this.#spaces.length = this.depth = this.#spacesInUse = 0;
  }

  /** Takes a pass up to its next score, whose voices must run first, or else to its end. */
  #advance(pass: Pass): void {
    const { voices, voiceCount } = pass;
    const { steps, plan, stage } = voices[0];
    const frames =
      pass.unheardFrames > 0 ? Math.min(pass.unheardFrames, stage.blockFrames) : pass.frames;
    const voiceBytes = plan.bufferCount * BUFFER_BYTES;
    pass.buffers ||= this.#takeSpace(voiceCount * voiceBytes);

    while (pass.nextStep < steps.length) {
      const index = pass.nextStep++;
      const { kind } = steps[index];
      if (kind === 'kernel') {
        this.#runKernels(pass, index, frames, voiceBytes);
        continue;
      }
      for (let place = 0; place < voiceCount; place++) {
        const { steps, position } = voices[place];
        const running = steps[index] as RunningScore | RunningBlock;
        const buffers = pass.buffers + place * voiceBytes;
        if (position >= running.step.until) continue;
        if (running.kind === 'block') running.process(position, frames, buffers);
        else running.scheduler.queue(position, frames, buffers, running.step.outputs);
      }
      if (kind === 'score') return;
    }

    for (let place = 0; place < voiceCount; place++) voices[place].position += frames;
    if (pass.unheardFrames > 0) {
      pass.unheardFrames -= frames;
      pass.nextStep = 0;
      return;
    }
    for (let place = 0; place < voiceCount; place++) {
      this.#mix(pass, voices[place], pass.buffers + place * voiceBytes);
    }
    this.#spacesInUse--;
    this.depth--;
  }

  #mix({ outputs, target, frames }: Pass, { plan, gain }: Voice, buffers: number): void {
    for (let channel = 0; channel < outputs.length; channel++) {
      const source = plan.outputs[channel % plan.outputs.length];
      this.machine.addInto(
        target + outputs[channel] * BUFFER_BYTES,
        buffers + source * BUFFER_BYTES,
        frames,
        gain,
      );
    }
  }

  /** Lists one step's tasks for every voice in the pass, and calls their code on each full list. */
  #runKernels(pass: Pass, index: number, frames: number, voiceBytes: number): void {
    const { words, doubles } = this.machine.memory;
    let listed = 0;
    for (let place = 0; place < pass.voiceCount; place++) {
      const { steps, position } = pass.voices[place];
      const { step, records } = steps[index] as RunningKernels;
      for (let task = 0; task < records.length; task++) {
        if (position >= step.tasks[task].until) continue;
        const entry = listed * ENTRY.bytes;
        words[(entry + ENTRY.record) >> 2] = records[task];
        words[(entry + ENTRY.buffers) >> 2] = pass.buffers + place * voiceBytes;
        doubles[(entry + ENTRY.position) >> 3] = position;
        this.#listedVoices[listed] = place;
        this.#listedTasks[listed] = task;
        if (++listed < MOST_AT_ONCE) continue;
        this.#call(pass, index, listed, frames, voiceBytes);
        listed = 0;
      }
    }
    if (listed > 0) this.#call(pass, index, listed, frames, voiceBytes);
  }

  /** Runs the listed tasks, and mends any whose state is no longer finite. */
  #call(pass: Pass, index: number, count: number, frames: number, voiceBytes: number): void {
    if (!(pass.voices[0].steps[index] as RunningKernels).run(count, frames)) return;
    for (let entry = 0; entry < count; entry++) {
      const place = this.#listedVoices[entry];
      const task = this.#listedTasks[entry];
      const { steps, stage } = pass.voices[place];
      const { step, records } = steps[index] as RunningKernels;
      const buffers = pass.buffers + place * voiceBytes;
      const name = mendRecord(
        this.machine.memory,
        step.shape.layout,
        step.tasks[task],
        records[task],
        buffers,
        frames,
      );
      if (name) stage.onFault(name);
    }
  }

  #takeSpace(bytes: number): number {
    const { memory } = this.machine;
    this.#spaces[this.#spacesInUse] ??= { address: 0, bytes: 0 };
    const space = this.#spaces[this.#spacesInUse++];
    if (space.bytes < bytes) {
      if (space.address) memory.free(space.address, space.bytes);
      space.address = memory.allocate(bytes);
      space.bytes = bytes;
    }
    return space.address;
  }
}
