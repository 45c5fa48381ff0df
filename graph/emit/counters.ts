// Clocks and oscillator phases. They count, so four frames of them can be had without waiting.
import { set, type Local } from './assemble.js';
import { STRIDE } from './record.js';
import { f32, f32x4, f64, i32, i32x4, i64, i64x2, v128, type Code } from './wasm.js';
import type { Emitter, Entry, Group, LoopWriter } from './writer.js';

/** Counts frames from a start that each task gives. */
function counter(
  writer: LoopWriter,
  group: Group,
  type: 'int' | 'float',
  start: (entry: Entry) => Code,
): Emitter {
  const [lanes, Lanes] = type === 'int' ? [i32x4, Int32Array] : [f32x4, Float32Array];
  const first = writer.once('v128', writer.gather(group, lanes, start));
  const count = writer.once(
    'v128',
    v128.const(new Lanes(writer.framesPerVector === 4 ? [0, 1, 2, 3] : [0, 0, 0, 0])),
  );
  const step = writer.literal(type, writer.framesPerVector);
  return () => {
    const value = writer.each(lanes.add(first, count));
    writer.body.push(set(count, lanes.add(count, step)));
    return value;
  };
}

export function frameNumber(writer: LoopWriter, group: Group): Emitter {
  return counter(writer, group, 'int', ({ position }) => i32.wrap(i64.fromF64(position)));
}

/** The origin comes off in double precision, so the count is exact near it however late that is. */
export function clock(writer: LoopWriter, group: Group, originAt: number): Emitter {
  return counter(writer, group, 'float', ({ position, record }) =>
    f32.fromF64(f64.sub(position, f64.load(record, originAt))),
  );
}

/** A phase of fixed frequency. All 64 bits are summed, and the top 32 are given out. */
export function steadyPhase(
  writer: LoopWriter,
  group: Group,
  phaseAt: number,
  incrementAt: number,
): Emitter {
  const increments = group.map(({ record }) => writer.once('i64', i64.load(record, incrementAt)));
  const phases = group.map(({ record }) => writer.once('i64', i64.load(record, phaseAt)));
  const later = (lane: number, frames: Code): Code =>
    i64.add(phases[lane % group.length], i64.mul(increments[lane % group.length], frames));
  const halves = (scalar: (lane: number) => Code): Local[] =>
    [0, 2].map((lane) =>
      writer.once('v128', i64x2.replace(1, i64x2.splat(scalar(lane)), scalar(lane + 1))),
    );

  const { framesPerVector } = writer;
  const running = halves((lane) => later(lane, i64.const(lane % framesPerVector)));
  const steps = halves((lane) =>
    i64.mul(increments[lane % group.length], i64.const(framesPerVector)),
  );
  writer.after.push(
    group.map(({ record }, lane) =>
      i64.store(record, later(lane, i64.extend(writer.frames)), phaseAt),
    ),
  );
  return () => {
    const tops = writer.each(v128.shuffle(running[0], running[1], [1, 3, 5, 7]));
    writer.body.push(
      running.map((half, i) => set(half, i64x2.add(half, steps[group.length === 1 ? 0 : i]))),
    );
    return tops;
  };
}

/** A phase whose frequency is a signal. It keeps to the top 32 bits of the same 64. */
export function modulatedPhase(writer: LoopWriter, group: Group, phaseAt: number): Emitter {
  const topAt = phaseAt + 4;
  const phase = writer.field(group, topAt);

  if (writer.framesPerVector === 1) {
    writer.after.push(group.map(({ record }, lane) => v128.storeLane(lane, record, phase, topAt)));
    return ([increment]) => {
      const now = writer.each(phase);
      writer.body.push(set(phase, i32x4.add(phase, i32x4.fromF32(increment))));
      return now;
    };
  }

  // The block may end inside a turn of the loop, so all the sums of the last turn are kept.
  const sums = writer.scratch(4 * STRIDE);
  const lastFrame = i32.and(i32.sub(writer.frames, i32.const(1)), i32.const(STRIDE - 1));
  writer.after.push(
    i32.store(group[0].record, i32.load(i32.shl(lastFrame, i32.const(2)), sums), topAt),
  );
  return ([increment], repeat) => {
    const increments = writer.each(i32x4.fromF32(increment));
    const pairs = writer.each(i32x4.add(increments, i64x2.shl(increments, i32.const(32))));
    const firstPair = v128.swizzle(pairs, [-1, -1, 1, 1]);
    const after = writer.each(i32x4.add(i32x4.add(pairs, firstPair), phase));
    writer.body.push(v128.store(i32.const(0), after, sums + 16 * repeat));
    writer.body.push(set(phase, v128.shuffle(after, after, [3, 3, 3, 3])));
    return writer.each(i32x4.sub(after, increments));
  };
}
