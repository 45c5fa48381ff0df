// Writes one loop in one arrangement. The same steps give the scalar code and both kinds of SIMD.
import { times } from '../lists.js';
import { set, type Local } from './assemble.js';
import type { Stage } from './stages.js';
import { StepWriter } from './steps.js';
import { CHUNK_FRAMES, handOver, type HandOver } from './streams.js';
import { doWhile, i32, type Code } from './wasm.js';
import type { Emitter, LoopWriter } from './writer.js';

/** Wraps each stage in a loop over the block's frames. */
function overFrames(writer: LoopWriter): Code {
  const { arrangement, stages, offset, slot, frames, chunkFrames, routine } = writer;
  const advance = (local: Local, bytes: number): Code =>
    set(local, i32.add(local, i32.const(bytes)));
  if (arrangement.lanes !== 'voices') {
    const end = writer.once('i32', i32.shl(frames, i32.const(2)));
    const next = advance(offset, 4 * writer.framesPerVector * arrangement.repeats);
    return stages.map((body) => [
      set(offset, i32.const(0)),
      doWhile([body, next], i32.lt(offset, end)),
    ]);
  }

  const longest = writer.chunkLimits.reduce(
    (most, limit) => writer.once('i32', i32.min(most, limit)),
    i32.const(CHUNK_FRAMES),
  );
  const [framesLeft, chunkStart, chunkEnd] = [
    writer.once('i32', frames),
    routine.local('i32'),
    routine.local('i32'),
  ];
  const chunk = [
    set(chunkFrames, i32.min(framesLeft, longest)),
    set(framesLeft, i32.sub(framesLeft, chunkFrames)),
    set(chunkEnd, i32.shl(chunkFrames, i32.const(4))),
    writer.beforeChunk,
    stages.map((body) => [
      set(slot, i32.const(0)),
      doWhile([body, advance(offset, 4), advance(slot, 16)], i32.lt(slot, chunkEnd)),
      set(offset, chunkStart),
    ]),
    writer.afterChunk,
    set(chunkStart, i32.add(chunkStart, i32.shl(chunkFrames, i32.const(2)))),
    set(offset, chunkStart),
  ];
  return doWhile(chunk, framesLeft);
}

/** One vector's way through the steps: a repeat of a group. */
interface Copy {
  readonly repeat: number;
  readonly values: Code[];
  readonly emitters: readonly Emitter[];
  /** For each step that a later stage needs, where it is left. */
  readonly spaces: readonly (HandOver | undefined)[];
  readonly finish: (values: readonly Code[], repeat: number) => Code;
}

export function writeLoop(writer: LoopWriter, stages: readonly Stage[]): LoopWriter {
  const { ops } = writer.loop;
  const handedOn = new Set(stages.flatMap((stage) => stage.leaves));
  const copies = writer.groups.flatMap((group) => {
    const steps = new StepWriter(writer, group);
    const emitters = ops.map((op) => steps.emitter(op));
    const spaces = ops.map((_, step) => (handedOn.has(step) ? handOver(writer) : undefined));
    const finish = steps.finisher();
    return times(writer.arrangement.repeats, (repeat): Copy => ({
      repeat,
      values: [],
      emitters,
      spaces,
      finish,
    }));
  });

  for (const stage of stages) {
    const body: Code[] = [];
    writer.stages.push(body);
    // One copy after another: the processor overlaps them, and few values are live at once.
    for (const { values, emitters, spaces, finish, repeat } of copies) {
      for (const step of stage.takes) values[step] = writer.each(spaces[step]!.take(repeat));
      for (const step of stage.makes) {
        const args = ops[step].args.map((arg) => values[arg]);
        values[step] = emitters[step](args, repeat);
      }
      body.push(stage.leaves.map((step) => spaces[step]!.put(values[step], repeat)));
      if (stage === stages.at(-1)) body.push(finish(values, repeat));
    }
  }
  const loop = overFrames(writer);
  writer.routine.body.push(writer.before, loop, writer.after, writer.mayHaveFaulted);
  return writer;
}
