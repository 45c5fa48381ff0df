import { show } from '../check/check.js';
import { SCRATCH } from '../emit/record.js';
import type { SampleFunction } from '../kernel/ir.js';
import type { Memory } from './memory.js';

/** So many tables stay in memory after their last use, since the next note often wants the same. */
const MOST_UNUSED_TABLES = 8;

/** Even an empty table has a row of four floats to read. */
const ROW_BYTES = 16;

const tableBytes = (table: Float32Array): number => Math.max(ROW_BYTES, table.byteLength);

/** The constants that do not fit in a record: tables and callbacks. Tasks hold a handle to each. */
export class SharedConstants {
  readonly #entries = new Map<
    Float32Array | SampleFunction,
    { readonly handle: number; users: number }
  >();
  readonly #callbacks: (SampleFunction | undefined)[] = [];
  /** Oldest first. */
  readonly #unused = new Set<Float32Array>();

  constructor(private readonly memory: Memory) {}

  /** The address of a table, or the number of a callback. All who use one get the same. */
  acquire(constant: Float32Array | SampleFunction): number {
    let entry = this.#entries.get(constant);
    if (!entry) {
      const handle =
        typeof constant === 'function' ? this.#addCallback(constant) : this.#addTable(constant);
      entry = { handle, users: 0 };
      this.#entries.set(constant, entry);
    }
    if (entry.users++ === 0) this.#unused.delete(constant as Float32Array);
    return entry.handle;
  }

  release(constant: Float32Array | SampleFunction): void {
    const entry = this.#entries.get(constant)!;
    if (--entry.users > 0) return;
    if (typeof constant === 'function') {
      this.#entries.delete(constant);
      this.#callbacks[entry.handle] = undefined;
      return;
    }
    this.#unused.add(constant);
    if (this.#unused.size > MOST_UNUSED_TABLES) this.#dropOldestTable();
  }

  /** Forgets everything, along with a memory that has been cleared. */
  clear(): void {
    this.#entries.clear();
    this.#unused.clear();
    this.#callbacks.length = 0;
  }

  /** Compiled code calls this, having left `count` samples at the start of the scratch space. */
  call(handle: number, count: number): number {
    const fn = this.#callbacks[handle]!;
    const { floats } = this.memory;
    const first = SCRATCH.start / 4;
    let result: unknown;
    if (count === 1) result = fn(floats[first]);
    else if (count === 2) result = fn(floats[first], floats[first + 1]);
    else result = fn(...floats.subarray(first, first + count));
    if (typeof result === 'number') return result;
    throw new TypeError(`map: the function must return a number, not ${show(result)}`);
  }

  #addCallback(fn: SampleFunction): number {
    const vacant = this.#callbacks.indexOf(undefined);
    const handle = vacant < 0 ? this.#callbacks.length : vacant;
    this.#callbacks[handle] = fn;
    return handle;
  }

  #addTable(table: Float32Array): number {
    const address = this.memory.allocate(tableBytes(table));
    this.memory.zero(address, ROW_BYTES / 4);
    this.memory.floats.set(table, address / 4);
    return address;
  }

  #dropOldestTable(): void {
    const [oldest] = this.#unused;
    this.memory.free(this.#entries.get(oldest)!.handle, tableBytes(oldest));
    this.#entries.delete(oldest);
    this.#unused.delete(oldest);
  }
}
