// The one shape of WebAssembly loop that converts samples, four at a time. JavaScript takes several
// times as long over the same work, which would be most of the time that a file takes to process.
import {
  doWhile,
  f32x4,
  i32,
  Routine,
  set,
  standalone,
  v128,
  type Code,
  type Local,
} from '../../graph/index.js';
import { LANES, VECTOR_BYTES } from '../../nodes/common/simd-memory.js';

/**
 * Steps through `count` floats that lie side by side from `floatsAt`, and as many stored samples
 * that lie `stride` bytes apart from `samplesAt`. It runs on to the next multiple of `LANES`.
 */
export type SampleLoop = (
  floatsAt: number,
  count: number,
  samplesAt: number,
  stride: number,
) => void;

const EACH_LANE = [0, 1, 2, 3];
const STORE_LANE = { 1: v128.storeLane8, 2: v128.storeLane16, 4: v128.storeLane };

/** A `SampleLoop` as it is being written. Its loads and stores are of the current four samples. */
export class SampleLoopWriter {
  readonly #routine = new Routine({ params: ['i32', 'i32', 'i32', 'i32'], results: [] }, 'run');
  readonly #floatsAt = this.#routine.params[0];
  readonly #count = this.#routine.params[1];
  readonly #samplesAt = this.#routine.params[2];
  readonly #stride = this.#routine.params[3];

  /** A new vector, which starts at zero. */
  variable(): Local {
    return this.#routine.local('v128');
  }

  /** A vector of one number. Written inside the loop, it would be put together on every turn. */
  constant(value: number): Local {
    return this.#routine.keep(this.#routine.body, 'v128', f32x4.all(value));
  }

  loadFloats(): Code {
    return v128.load(this.#floatsAt);
  }

  storeFloats(value: Code): Code {
    return v128.store(this.#floatsAt, value);
  }

  /**
   * Loads the four bytes at `offset` in each sample. `order` lists which of them goes in each byte
   * of a lane, lowest first, with a negative number for zero.
   */
  loadSamples(offset: number, order: readonly number[]): Code {
    const words = EACH_LANE.reduce<Code>(
      (vector, lane) => v128.loadLane(lane, this.#address(lane), vector, offset),
      f32x4.all(0),
    );
    const picks = EACH_LANE.flatMap((lane) =>
      order.map((byte) => (byte < 0 ? VECTOR_BYTES : 4 * lane + byte)),
    );
    return v128.shuffleBytes(words, f32x4.all(0), picks);
  }

  /** Stores `width` bytes from `offset` in each lane, at the same offset in each sample. */
  storeSamples(value: Local, width: 1 | 2 | 4, offset = 0): Code {
    return EACH_LANE.map((lane) =>
      STORE_LANE[width]((4 * lane + offset) / width, this.#address(lane), value, offset),
    );
  }

  /** The loop that runs `step` on each four samples, and `finish` once at the end. */
  compile(memory: WebAssembly.Memory, step: Code, finish: Code = []): SampleLoop {
    const done = this.#routine.local('i32');
    const advance = [
      set(this.#floatsAt, i32.add(this.#floatsAt, i32.const(VECTOR_BYTES))),
      set(this.#samplesAt, this.#address(LANES)),
      set(done, i32.add(done, i32.const(LANES))),
    ];
    this.#routine.body.push(doWhile([step, advance], i32.lt(done, this.#count)), finish);
    return standalone(this.#routine, memory) as SampleLoop;
  }

  #address(sample: number): Code {
    return i32.add(this.#samplesAt, i32.mul(this.#stride, i32.const(sample)));
  }
}
