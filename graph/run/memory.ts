import { PAGE_BYTES } from '../emit/assemble.js';
import { BLOCK_FRAMES, SCRATCH } from '../emit/record.js';
import { addUnder } from '../lists.js';

/** All that 32-bit addresses reach. */
const MOST_PAGES = 2 ** 16;

/** Sizes round up to a quarter of an octave, so that freed space soon fits something else. */
function sizeClass(bytes: number): number {
  const grain = Math.max(64, 2 ** (Math.floor(Math.log2(bytes)) - 2));
  return Math.max(1, Math.ceil(bytes / grain)) * grain;
}

/** WebAssembly memory with an allocator. Growing replaces the views, so never keep one. */
export class Memory {
  readonly wasm = new WebAssembly.Memory({ initial: 16 });
  floats = new Float32Array(this.wasm.buffer);
  words = new Uint32Array(this.wasm.buffer);
  doubles = new Float64Array(this.wasm.buffer);
  #top: number = SCRATCH.end;
  /** Nothing from here on has ever been handed out, so it is all zeros still. */
  #untouched: number = SCRATCH.end;
  readonly #free = new Map<number, number[]>();
  readonly #blocks = new Map<number, Float32Array>();

  get bytes(): number {
    return this.floats.byteLength;
  }

  /** Returns the address of space that may hold anything. */
  allocate(bytes: number): number {
    const size = sizeClass(bytes);
    const reused = this.#free.get(size)?.pop();
    if (reused !== undefined) return reused;
    if (this.#top + size > this.bytes) this.#grow(this.#top + size);
    const address = this.#top;
    this.#top += size;
    this.#untouched = Math.max(this.#untouched, this.#top);
    return address;
  }

  /** The same, with zeros at its start. Fresh pages are left alone, so they cost nothing yet. */
  allocateZeroed(bytes: number, zeroedBytes: number): number {
    const untouched = this.#untouched;
    const address = this.allocate(bytes);
    if (address < untouched) this.zero(address, Math.min(zeroedBytes, untouched - address) / 4);
    return address;
  }

  free(address: number, bytes: number): void {
    addUnder(this.#free, sizeClass(bytes), address);
  }

  /** Frees everything at once. */
  clear(): void {
    this.#top = SCRATCH.end;
    this.#free.clear();
    this.#blocks.clear();
  }

  zero(address: number, floatCount: number): void {
    this.floats.fill(0, address / 4, address / 4 + floatCount);
  }

  /** A view of the block buffer at an address. Views are kept, so that blocks make no garbage. */
  block(address: number): Float32Array {
    let view = this.#blocks.get(address);
    if (!view) {
      view = new Float32Array(this.wasm.buffer, address, BLOCK_FRAMES);
      this.#blocks.set(address, view);
    }
    return view;
  }

  #grow(bytes: number): void {
    const have = this.bytes / PAGE_BYTES;
    const need = Math.ceil(bytes / PAGE_BYTES);
    if (need > MOST_PAGES) {
      throw new RangeError(
        'the delay lines and tables that sound at one time can take at most 4 GiB',
      );
    }
    this.wasm.grow(Math.min(MOST_PAGES, Math.max(need, 2 * have)) - have);
    this.floats = new Float32Array(this.wasm.buffer);
    this.words = new Uint32Array(this.wasm.buffer);
    this.doubles = new Float64Array(this.wasm.buffer);
    this.#blocks.clear();
  }
}
