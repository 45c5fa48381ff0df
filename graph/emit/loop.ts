// Writes one loop in one arrangement. The same steps give the scalar code and both kinds of SIMD.
import { times } from '../build/channels.js';
import type { Op, PureCode } from '../kernel/ir.js';
import { ARITHMETIC } from './arithmetic.js';
import { CALLBACK_INDEX, set, type Local } from './assemble.js';
import { clock, frameNumber, modulatedPhase, steadyPhase } from './counters.js';
import { LineWriter } from './delay-lines.js';
import { SCRATCH } from './record.js';
import { CHUNK_FRAMES, gatherRows, readStream, writeStream } from './streams.js';
import { call, doWhile, f32x4, i32, i32x4, v128, type Code } from './wasm.js';
import type { Emitter, Group, LoopWriter } from './writer.js';

/** The steps of a loop, for the tasks of one group. */
class GroupWriter {
  readonly #cells: Local[];
  readonly #phases: number[];
  readonly #lines: LineWriter[];

  constructor(
    private readonly writer: LoopWriter,
    private readonly group: Group,
  ) {
    const { members } = writer.layout;
    this.#phases = members.flatMap((member) => member.phases);
    this.#lines = members
      .flatMap((member) => member.lines)
      .map((at, index) => new LineWriter(writer, group, index, at));
    this.#cells = members
      .flatMap((member) => member.cells)
      .map(({ offset }) => {
        const cell = writer.field(group, offset);
        // Flushing once a block keeps it off the path from each frame to the next.
        const flushed = writer.flushed(writer.after, cell);
        writer.after.push(
          group.map(({ record }, lane) => v128.storeLane(lane, record, flushed, offset)),
        );
        return cell;
      });
  }

  emitter(op: Op): Emitter {
    const { writer, group } = this;
    const fixedAt = op.args.length > 0 ? writer.constantOffset(op.args[0]) : undefined;
    const always =
      (value: Code): Emitter =>
      () =>
        value;
    switch (op.code) {
      case 'literal':
        return always(writer.literal(op.type as 'float' | 'int', op.value as number));
      case 'constant':
        return always(
          op.type === 'float' || op.type === 'int'
            ? writer.field(group, writer.layout.constants[op.index].offset)
            : [],
        );
      case 'input': {
        const read = readStream(writer, this.#port(op.index));
        return (_, repeat) => writer.each(read(repeat));
      }
      case 'cell':
        return () => writer.each(this.#cells[op.index]);
      case 'frame':
        return frameNumber(writer, group);
      case 'clock':
        return clock(writer, group, fixedAt!);
      case 'phase':
        if (fixedAt === undefined) return modulatedPhase(writer, group, this.#phases[op.index]);
        return steadyPhase(writer, group, this.#phases[op.index], fixedAt);
      case 'write':
        return this.#lines[op.index].write();
      case 'tap':
        return this.#lines[op.index].tap(op);
      case 'lookup':
        return this.#lookup(fixedAt!, op.width);
      case 'column':
        return ([row]) => (row as Code[])[op.index];
      case 'call':
        return this.#call(fixedAt!);
      case 'shiftLeft':
      case 'shiftRight':
      case 'shiftRightSigned': {
        const { value } = writer.loop.ops[op.args[1]] as Extract<Op, { code: 'literal' }>;
        return ([bits]) => writer.each(ARITHMETIC[op.code](bits, i32.const(value as number)));
      }
      default:
        return (args) => writer.each(ARITHMETIC[op.code as PureCode](...args));
    }
  }

  /** Stores the outputs and moves the state on, given the value of each step in each repeat. */
  finishFrame(values: readonly Code[][]): void {
    const { writer } = this;
    writer.loop.outputs.forEach((step, index) => {
      const write = writeStream(writer, this.#port(writer.layout.inputCount + index));
      writer.body.push(values.map((repeat, number) => write(repeat[step], number)));
    });
    writer.body.push(
      writer.loop.cells.map(({ next }, index) => set(this.#cells[index], values[0][next])),
    );
  }

  #port(index: number): Local[] {
    const at = this.writer.layout.ports[index];
    return this.group.map(({ record, buffers }) =>
      this.writer.once('i32', i32.add(buffers, i32.load(record, at))),
    );
  }

  #lookup(tableAt: number, width: number): Emitter {
    const { writer } = this;
    const tables = this.group.map(({ record }) => writer.once('i32', i32.load(record, tableAt)));
    return ([, place]) => {
      const bytes = writer.each(i32x4.shl(place, i32.const(2)));
      return gatherRows(writer, width, (lane) =>
        i32.add(tables[lane % tables.length], i32x4.extract(lane, bytes)),
      );
    };
  }

  /** A loop with a callback is always solo, and has no other use for the scratch space. */
  #call(callbackAt: number): Emitter {
    const { writer } = this;
    const callback = writer.once('i32', i32.load(this.group[0].record, callbackAt));
    return ([, ...samples]) => {
      writer.body.push(
        samples.map((sample, i) => v128.storeLane(0, i32.const(0), sample, SCRATCH.start + 4 * i)),
      );
      return writer.each(f32x4.splat(call(CALLBACK_INDEX, callback, i32.const(samples.length))));
    };
  }
}

/** Wraps the body in a loop over the block's frames. */
function overFrames(writer: LoopWriter): Code {
  const { arrangement, body, offset, slot, frames, chunkFrames, routine } = writer;
  const advance = (local: Local, bytes: number): Code =>
    set(local, i32.add(local, i32.const(bytes)));
  const end = writer.once('i32', i32.shl(frames, i32.const(2)));
  if (arrangement.lanes !== 'voices') {
    return doWhile(
      [body, advance(offset, 4 * writer.framesPerVector * arrangement.repeats)],
      i32.lt(offset, end),
    );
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
    set(slot, i32.const(0)),
    writer.beforeChunk,
    doWhile([body, advance(offset, 4), advance(slot, 16)], i32.lt(slot, chunkEnd)),
    set(offset, chunkStart),
    writer.afterChunk,
    set(chunkStart, i32.add(chunkStart, i32.shl(chunkFrames, i32.const(2)))),
    set(offset, chunkStart),
  ];
  return doWhile(chunk, framesLeft);
}

export function writeLoop(writer: LoopWriter): LoopWriter {
  const groups = writer.groups.map((group) => ({
    steps: new GroupWriter(writer, group),
    values: times(writer.arrangement.repeats, (): Code[] => []),
  }));
  for (const op of writer.loop.ops) {
    for (const { steps, values } of groups) {
      const emit = steps.emitter(op);
      values.forEach((repeat, number) =>
        repeat.push(
          emit(
            op.args.map((arg) => repeat[arg]),
            number,
          ),
        ),
      );
    }
  }
  for (const { steps, values } of groups) steps.finishFrame(values);
  const loop = overFrames(writer);
  writer.routine.body.push(writer.before, loop, writer.after, writer.mayHaveFaulted);
  return writer;
}
