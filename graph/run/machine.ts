import { BoundedCache } from '../cache.js';
import { show } from '../check/check.js';
import { mixerModule, type AddInto } from '../emit/mixer.js';
import type { CompiledLoop } from '../emit/module.js';
import { SCRATCH } from '../emit/record.js';
import type { SampleFunction } from '../kernel/ir.js';
import type { Shape } from '../plan/plan.js';
import { BlockLoop } from './block-loop.js';
import { Memory } from './memory.js';

/** A machine that has grown past this is left to the garbage collector, since memory never shrinks. */
const MOST_IDLE_BYTES = 2 ** 25;

/** Tables that nothing uses stay in memory for a while, since the next note often wants the same. */
const MOST_UNUSED_TABLES = 8;

let idle: Machine | undefined;

/** One memory, and the compiled code that is bound to it. */
export class Machine {
  readonly memory = new Memory();
  readonly blockLoop = new BlockLoop(this);
  readonly #callbacks: (SampleFunction | undefined)[] = [];
  readonly #shared = new Map<
    Float32Array | SampleFunction,
    { readonly handle: number; users: number }
  >();
  /** Oldest first. */
  readonly #unused = new Set<Float32Array>();
  readonly #loops = new BoundedCache<string, CompiledLoop>(1024);
  readonly addInto = this.#instantiate(mixerModule()) as AddInto;
  /** How many tasks exist on it now. */
  taskCount = 0;

  /** A machine for one render. Reusing the last one makes a short render several times cheaper. */
  static borrow(): Machine {
    const machine = idle ?? new Machine();
    idle = undefined;
    return machine;
  }

  giveBack(): void {
    if (this.memory.bytes > MOST_IDLE_BYTES) return;
    this.memory.clear();
    this.blockLoop.clear();
    this.#shared.clear();
    this.#unused.clear();
    this.#callbacks.length = this.taskCount = 0;
    Machine.#keep(this);
  }

  static #keep(machine: Machine): void {
    idle = machine;
  }

  loopOf({ key, module }: Shape): CompiledLoop {
    return this.#loops.get(key, () => this.#instantiate(module) as CompiledLoop);
  }

  /** The address of a table, or the number of a callback. All who share one get the same. */
  share(thing: Float32Array | SampleFunction): number {
    let entry = this.#shared.get(thing);
    if (!entry) this.#shared.set(thing, (entry = { handle: this.#install(thing), users: 0 }));
    if (entry.users++ === 0) this.#unused.delete(thing as Float32Array);
    return entry.handle;
  }

  unshare(thing: Float32Array | SampleFunction): void {
    const entry = this.#shared.get(thing)!;
    if (--entry.users > 0) return;
    if (typeof thing === 'function') {
      this.#shared.delete(thing);
      this.#callbacks[entry.handle] = undefined;
    } else if (this.#unused.add(thing).size > MOST_UNUSED_TABLES) {
      const [oldest] = this.#unused;
      this.memory.free(this.#shared.get(oldest)!.handle, tableBytes(oldest));
      this.#shared.delete(oldest);
      this.#unused.delete(oldest);
    }
  }

  #install(thing: Float32Array | SampleFunction): number {
    if (typeof thing === 'function') {
      const vacant = this.#callbacks.indexOf(undefined);
      const handle = vacant < 0 ? this.#callbacks.length : vacant;
      this.#callbacks[handle] = thing;
      return handle;
    }
    const address = this.memory.allocate(tableBytes(thing));
    this.memory.zero(address, 4);
    this.memory.floats.set(thing, address / 4);
    return address;
  }

  #call(handle: number, count: number): number {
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

  #instantiate(code: Shape['module']): unknown {
    const module = code instanceof Uint8Array ? new WebAssembly.Module(code) : code;
    const host = { memory: this.memory.wasm, callback: this.#call.bind(this) };
    return new WebAssembly.Instance(module, { host }).exports.run;
  }
}

/** Even an empty table has one row to read. */
function tableBytes(table: Float32Array): number {
  return Math.max(16, table.byteLength);
}
