// A resampler's inner loop, in WebAssembly SIMD. JavaScript takes several times as long over it.
import { fixedMemory, Routine, set, standalone, type Local } from '../../graph/emit/assemble.js';
import { doWhile, f32, f32x4, i32, v128, type Code } from '../../graph/emit/wasm.js';
import { copyFrames } from '../../graph/index.js';
import { TAPS_AT_ONCE, type Polyphase } from './polyphase.js';

export const MOST_READINGS = 512;

/** Where some output frames lie in the input. */
export class Readings {
  count = 0;
  /** The input frame under the first tap. */
  readonly firsts = new Int32Array(MOST_READINGS);
  /** The stored phase just before the position. */
  readonly rows = new Int32Array(MOST_READINGS);
  /** How far the position lies towards the next row, from 0 to 1. */
  readonly betweens = new Float32Array(MOST_READINGS);
}

// The memory's layout, in 32-bit words. The input has room for the longest filter.
const [FIRSTS, ROWS, BETWEENS, OUTPUT, INPUT] = [0, 1, 2, 3, 4].map((i) => i * MOST_READINGS);
const FILTERS = 2 ** 19;
const WORDS = 2 ** 22;
const WORD_BYTES = 4;
const VECTOR_BYTES = 16;

type Loop = (countBytes: number, weightsAt: number, rowBytes: number) => void;

function dotProductLoop(): Routine {
  const routine = new Routine({ params: ['i32', 'i32', 'i32'], results: [] }, 'run');
  const [countBytes, weightsAt, rowBytes] = routine.params;
  const [reading, sample, weight, rowEnd] = [0, 1, 2, 3].map(() => routine.local('i32'));
  const [between, even, odd] = [0, 1, 2].map(() => routine.local('v128'));
  const field = (start: number): Code => i32.load(reading, start * WORD_BYTES);
  const advance = (local: Local, bytes: number): Code =>
    set(local, i32.add(local, i32.const(bytes)));

  const accumulate = (sum: Local, offset: number): Code => {
    const before = v128.load(weight, offset);
    const after = v128.load(i32.add(weight, rowBytes), offset);
    const blended = f32x4.add(before, f32x4.mul(f32x4.sub(after, before), between));
    const product = f32x4.mul(blended, v128.load(sample, INPUT * WORD_BYTES + offset));
    return set(sum, f32x4.add(sum, product));
  };
  const eachTap = [
    accumulate(even, 0),
    accumulate(odd, VECTOR_BYTES),
    advance(sample, TAPS_AT_ONCE * WORD_BYTES),
    advance(weight, TAPS_AT_ONCE * WORD_BYTES),
  ];
  const eachReading = [
    set(sample, i32.mul(field(FIRSTS), i32.const(WORD_BYTES))),
    set(weight, i32.add(weightsAt, i32.mul(field(ROWS), rowBytes))),
    set(rowEnd, i32.add(weight, rowBytes)),
    set(between, v128.loadSplat(reading, BETWEENS * WORD_BYTES)),
    [even, odd].map((sum) => set(sum, f32x4.all(0))),
    doWhile(eachTap, i32.lt(weight, rowEnd)),
    set(even, f32x4.add(even, odd)),
    set(even, f32x4.add(even, v128.shuffle(even, even, [2, 3, 0, 1]))),
    f32.store(
      reading,
      f32.add(f32x4.extract(0, even), f32x4.extract(1, even)),
      OUTPUT * WORD_BYTES,
    ),
    advance(reading, WORD_BYTES),
  ];
  routine.body.push(doWhile(eachReading, i32.lt(reading, countBytes)));
  return routine;
}

/** All resamplers share one memory. Only the filters stay in it between calls. */
class Workspace {
  private readonly memory = fixedMemory(WORDS * WORD_BYTES);
  private readonly floats = new Float32Array(this.memory.buffer);
  private readonly integers = new Int32Array(this.memory.buffer);
  private readonly loop = standalone(dotProductLoop(), this.memory) as Loop;
  private readonly places = new Map<Polyphase, number>();
  private vacant = FILTERS;

  run(
    filter: Polyphase,
    readings: Readings,
    input: Float32Array,
    from: number,
    output: Float32Array,
    to: number,
  ): void {
    const { floats, integers } = this;
    const { count, firsts } = readings;
    integers.set(firsts, FIRSTS);
    integers.set(readings.rows, ROWS);
    floats.set(readings.betweens, BETWEENS);
    copyFrames(input, from, floats, INPUT, firsts[count - 1] + filter.taps);
    this.loop(count * WORD_BYTES, this.placeOf(filter) * WORD_BYTES, filter.taps * WORD_BYTES);
    copyFrames(floats, OUTPUT, output, to, count);
  }

  private placeOf(filter: Polyphase): number {
    if (!this.places.has(filter)) {
      if (this.vacant + filter.weights.length > WORDS) {
        this.places.clear();
        this.vacant = FILTERS;
      }
      this.floats.set(filter.weights, this.vacant);
      this.places.set(filter, this.vacant);
      this.vacant += filter.weights.length;
    }
    return this.places.get(filter)!;
  }
}

let workspace: Workspace | undefined;

/**
 * Filters `input`, counted from its index `from`, at each reading. The results go to `output` from
 * `to` on.
 */
export const dotProducts: Workspace['run'] = (filter, readings, input, from, output, to) => {
  workspace ??= new Workspace();
  workspace.run(filter, readings, input, from, output, to);
};
