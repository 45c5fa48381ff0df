import type { Op } from '../kernel/ir.js';
import { times } from '../lists.js';
import { set, type Local } from './assemble.js';
import { LINE } from './record.js';
import { gatherRows, lanesOf, readStream, writeDirectly, writeStream } from './streams.js';
import { i32, i32x4, memoryCopy, when, type Code } from './wasm.js';
import type { Emitter, Group, LoopWriter } from './writer.js';

type Tap = Extract<Op, { code: 'tap' }>;

/** The code for one delay line of each task in a group. */
export class LineWriter {
  /** Where each task writes the first frame of this block. */
  readonly #heads: Local[];
  /** If every read is fixed and far back, a whole chunk can be fetched ahead and stored after. */
  readonly #movesByChunks: boolean;

  constructor(
    private readonly writer: LoopWriter,
    private readonly group: Group,
    index: number,
    at: number,
  ) {
    this.#heads = group.map(({ record }) => this.#slide(record, at));
    const isFixed = (op: Op): boolean =>
      op.code !== 'tap' || op.index !== index || writer.constantOffset(op.args[0]) !== undefined;
    this.#movesByChunks = writer.traits.readsFarBack && writer.loop.ops.every(isFixed);
  }

  write(): Emitter {
    const { writer } = this;
    const store = (this.#movesByChunks ? writeStream : writeDirectly)(writer, this.#heads);
    return ([value], repeat) => {
      writer.body.push(store(writer.flushed(writer.body, value), repeat));
      return [];
    };
  }

  tap({ args, width }: Tap): Emitter {
    const { writer, group } = this;
    const { lanes } = writer.arrangement;
    const oldest = this.#heads.map((head) =>
      writer.once('i32', i32.sub(head, i32.const(4 * (width - 1)))),
    );
    const fixedAt = writer.constantOffset(args[0]);
    if (fixedAt === undefined) {
      const split = lanesOf(writer);
      return ([delay], repeat) => {
        const bytes = split(i32x4.shl(delay, i32.const(2)), repeat);
        return gatherRows(writer, width, (lane) => {
          const frame = i32.const(lanes === 'frames' ? 16 * repeat + 4 * lane : 0);
          const now = i32.add(i32.add(oldest[lane % group.length], writer.offset), frame);
          return i32.sub(now, bytes(lane));
        });
      };
    }

    const delays = group.map(({ record }) => writer.once('i32', i32.load(record, fixedAt)));
    const pointers = delays.map((delay, lane) =>
      writer.once('i32', i32.sub(oldest[lane], i32.shl(delay, i32.const(2)))),
    );
    if (lanes === 'voices' && !this.#movesByChunks) {
      return () => gatherRows(writer, width, (lane) => i32.add(pointers[lane], writer.offset));
    }
    writer.chunkLimits.push(...delays);
    const read = readStream(writer, pointers, width - 1);
    return (_, repeat) => times(width, (column) => writer.each(read(repeat, column)));
  }

  /** Makes room for a block if need be, and moves the head on after it. */
  #slide(record: Local, at: number): Local {
    const { writer } = this;
    const field = (offset: number): Code => i32.load(record, at + offset);
    const head = writer.once('i32', field(LINE.head));
    const [base, kept] = [field(LINE.base), field(LINE.keptBytes)];
    writer.before.push(
      when(
        i32.gt(head, field(LINE.limit)),
        memoryCopy(base, i32.sub(head, kept), kept),
        set(head, i32.add(base, kept)),
        i32.store(record, head, at + LINE.head),
      ),
    );
    writer.after.push(
      i32.store(record, i32.add(head, i32.shl(writer.frames, i32.const(2))), at + LINE.head),
    );
    return head;
  }
}
