// Reading and writing runs of samples. In memory each voice's frames lie side by side, so a loop
// that has voices in its lanes transposes each chunk first, and transposes its results back after.
import { times } from '../lists.js';
import { set, type Local } from './assemble.js';
import { BUFFER_BYTES } from './record.js';
import { doWhile, f32x4, i32, i32x4, v128, type Code } from './wasm.js';
import type { LoopWriter } from './writer.js';

/** Small enough that the transposed copies stay in the first-level cache. */
export const CHUNK_FRAMES = 64;
/** A chunk, with room for the three further frames that interpolation reads, rounded up to four. */
const CHUNK_BYTES = (CHUNK_FRAMES + 4) * 16;

/** Swaps the rows and columns of four vectors. */
function transpose(writer: LoopWriter, place: Code[], rows: readonly Code[]): Local[] {
  const keep = (value: Code): Local => writer.routine.keep(place, 'v128', value);
  const [a, b, c, d] = rows.map(keep);
  const halves = [
    [0, 4, 1, 5],
    [2, 6, 3, 7],
  ];
  return halves.flatMap((lanes) => {
    const [top, bottom] = [keep(v128.shuffle(a, b, lanes)), keep(v128.shuffle(c, d, lanes))];
    return [
      keep(v128.shuffle(top, bottom, [0, 1, 4, 5])),
      keep(v128.shuffle(top, bottom, [2, 3, 6, 7])),
    ];
  });
}

/** Loops over this chunk, four frames at a time. `turn` gets their offset in each layout. */
function byFours(
  writer: LoopWriter,
  place: Code[],
  extraFrames: number,
  turn: (body: Code[], plain: Local, turned: Local) => void,
): void {
  const { routine, offset, chunkFrames } = writer;
  const plain = routine.keep(place, 'i32', offset);
  const turned = routine.keep(place, 'i32', i32.const(0));
  const end = routine.keep(
    place,
    'i32',
    i32.shl(i32.add(chunkFrames, i32.const(extraFrames)), i32.const(4)),
  );
  const body: Code[] = [];
  turn(body, plain, turned);
  body.push(set(plain, i32.add(plain, i32.const(16))), set(turned, i32.add(turned, i32.const(64))));
  place.push(doWhile(body, i32.lt(turned, end)));
}

/** Reads from each task's pointer, at this frame or up to `extraFrames` later. */
export function readStream(
  writer: LoopWriter,
  pointers: readonly Local[],
  extraFrames = 0,
): (repeat: number, later?: number) => Code {
  const { lanes } = writer.arrangement;
  if (lanes !== 'voices') {
    const load = lanes === 'frames' ? v128.load : v128.loadSplat;
    return (repeat, later = 0) =>
      load(i32.add(pointers[0], writer.offset), 16 * repeat + 4 * later);
  }
  const scratch = writer.scratch(CHUNK_BYTES);
  byFours(writer, writer.beforeChunk, extraFrames, (body, plain, turned) => {
    const frames = transpose(
      writer,
      body,
      pointers.map((pointer) => v128.load(i32.add(pointer, plain))),
    );
    body.push(frames.map((frame, i) => v128.store(turned, frame, scratch + 16 * i)));
  });
  return (_, later = 0) => v128.load(writer.slot, scratch + 16 * later);
}

/** Writes this frame to each task's pointer at once. */
export function writeDirectly(
  writer: LoopWriter,
  pointers: readonly Local[],
): (value: Code, repeat: number) => Code {
  const at = (pointer: Local): Code => i32.add(pointer, writer.offset);
  if (writer.arrangement.lanes === 'frames') {
    return (value, repeat) => v128.store(at(pointers[0]), value, 16 * repeat);
  }
  return (value) => pointers.map((pointer, lane) => v128.storeLane(lane, at(pointer), value));
}

/** The same, though with voices in the lanes the frame arrives only when its chunk is done. */
export function writeStream(
  writer: LoopWriter,
  pointers: readonly Local[],
): (value: Code, repeat: number) => Code {
  if (writer.arrangement.lanes !== 'voices') return writeDirectly(writer, pointers);
  const scratch = writer.scratch(CHUNK_BYTES);
  byFours(writer, writer.afterChunk, 0, (body, plain, turned) => {
    const voices = transpose(
      writer,
      body,
      times(4, (i) => v128.load(turned, scratch + 16 * i)),
    );
    body.push(voices.map((voice, lane) => v128.store(i32.add(pointers[lane], plain), voice)));
  });
  return (value) => v128.store(writer.slot, value, scratch);
}

/** Reads this frame of a buffer that every lane shares. */
export function readShared(writer: LoopWriter, pointer: Local): () => Code {
  return () => v128.loadSplat(i32.add(pointer, writer.offset));
}

/** Writes the sum of the lanes, plus the frame at `total` if there is one, when the chunk is done. */
export function writeSumOfLanes(
  writer: LoopWriter,
  pointer: Local,
  total: Local | undefined,
): (value: Code) => Code {
  const scratch = writer.scratch(CHUNK_BYTES);
  byFours(writer, writer.afterChunk, 0, (body, plain, turned) => {
    const keep = (value: Code): Local => writer.routine.keep(body, 'v128', value);
    const addPairs = (a: Code, b: Code): Local =>
      keep(f32x4.add(v128.shuffle(a, b, [0, 2, 4, 6]), v128.shuffle(a, b, [1, 3, 5, 7])));
    const [a, b, c, d] = times(4, (i) => keep(v128.load(turned, scratch + 16 * i)));
    const sums = addPairs(addPairs(a, b), addPairs(c, d));
    const result = total ? f32x4.add(v128.load(i32.add(total, plain)), sums) : sums;
    body.push(v128.store(i32.add(pointer, plain), result));
  });
  return (value) => v128.store(writer.slot, value, scratch);
}

/** For each lane, the `width` floats at an address of its own. Returns a vector for each column. */
export function gatherRows(
  writer: LoopWriter,
  width: number,
  addressOf: (lane: number) => Code,
): Code[] {
  if (writer.arrangement.lanes === 'solo') {
    const address = writer.routine.keep(writer.body, 'i32', addressOf(0));
    return times(width, (column) => writer.each(v128.loadSplat(address, 4 * column)));
  }
  if (width === 4) {
    return transpose(
      writer,
      writer.body,
      times(4, (lane) => v128.load(addressOf(lane))),
    );
  }
  const first = v128.loadSplat(addressOf(0));
  return [
    writer.each(
      [1, 2, 3].reduce((lanes, lane) => v128.loadLane(lane, addressOf(lane), lanes), first),
    ),
  ];
}

/** Space in which one stage leaves a value of every frame for a later one. */
export interface HandOver {
  put(value: Code, repeat: number): Code;
  take(repeat: number): Code;
}

export function handOver(writer: LoopWriter): HandOver {
  const byChunks = writer.arrangement.lanes === 'voices';
  const [place, scratch] = byChunks
    ? [writer.slot, writer.scratch(CHUNK_BYTES)]
    : [writer.offset, writer.scratch(BUFFER_BYTES)];
  return {
    put: (value, repeat) => v128.store(place, value, scratch + 16 * repeat),
    take: (repeat) => v128.load(place, scratch + 16 * repeat),
  };
}

/** The lanes of a vector as scalars. Going through memory spares the busier vector units. */
export function lanesOf(
  writer: LoopWriter,
): (vector: Code, repeat: number) => (lane: number) => Code {
  if (writer.arrangement.lanes === 'solo') return (vector) => (lane) => i32x4.extract(lane, vector);
  const scratch = writer.scratch(16 * writer.arrangement.repeats);
  return (vector, repeat) => {
    writer.body.push(v128.store(i32.const(0), vector, scratch + 16 * repeat));
    return (lane) => i32.load(i32.const(0), scratch + 16 * repeat + 4 * lane);
  };
}
