// A graph that is planned in full, in a form that another thread takes in at once. Cloning thousands
// of small objects would hold that thread up, so they travel as numbers, and each part is unpacked
// only when it is played.
import { BoundedCache } from '../cache.js';
import { bytesOf } from '../emit/assemble.js';
import type { Part, Playable, Program, Shape } from '../plan/plan.js';

export interface PackedProgram {
  readonly sampleRate: number;
  readonly root: Playable;
  /** Where each part starts in `codes`. */
  readonly starts: Float64Array;
  /** Each value as a tag and a number, followed by the values that it holds. */
  readonly codes: Float64Array<ArrayBuffer>;
  /** Whatever is not taken apart, once each. */
  readonly atoms: readonly unknown[];
  readonly results: Map<object, unknown>;
}

const [NUMBER, ATOM, ARRAY, OBJECT] = [0, 1, 2, 3];

/** These are known by their identity. */
const KEPT_WHOLE = new Set(['shape', 'settings']);

export class Packer {
  readonly #codes: number[] = [];
  readonly #starts: number[] = [];
  readonly #atoms: unknown[] = [];
  readonly #places = new Map<unknown, number>();
  /** A plan has about a dozen kinds of object. */
  readonly #keyLists: string[][] = [];

  /** @param needsBytes Chromium cannot post a compiled module to an AudioWorklet. */
  constructor(private readonly needsBytes: boolean) {}

  add(place: number, part: Part): void {
    this.#starts[place] = this.#codes.length;
    this.#write(part);
  }

  finish(program: Pick<PackedProgram, 'sampleRate' | 'root' | 'results'>): PackedProgram {
    const [starts, codes] = [Float64Array.from(this.#starts), new Float64Array(this.#codes)];
    return { ...program, starts, codes, atoms: this.#atoms };
  }

  #write(value: unknown): void {
    if (typeof value === 'number') {
      this.#codes.push(NUMBER, value);
    } else if (Array.isArray(value)) {
      this.#codes.push(ARRAY, value.length);
      for (const item of value) this.#write(item);
    } else if (typeof value === 'object' && value?.constructor === Object) {
      this.#writeObject(value as Record<string, unknown>);
    } else {
      this.#codes.push(ATOM, this.#placeOf(value));
    }
  }

  #writeObject(object: Record<string, unknown>): void {
    const keys = Object.keys(object);
    const isSame = (list: string[]): boolean =>
      list.length === keys.length && list.every((key, place) => key === keys[place]);
    const known = this.#keyLists.find(isSame);
    if (!known) this.#keyLists.push(keys);
    this.#codes.push(OBJECT, this.#placeOf(known ?? keys));
    for (const key of keys) {
      if (KEPT_WHOLE.has(key)) this.#codes.push(ATOM, this.#placeOf(object[key], key === 'shape'));
      else this.#write(object[key]);
    }
  }

  #placeOf(atom: unknown, isShape = false): number {
    if (!this.#places.has(atom)) {
      const shape = atom as Shape;
      const sent = isShape && this.needsBytes ? { ...shape, module: bytesOf(shape.module) } : atom;
      this.#places.set(atom, this.#atoms.push(sent) - 1);
    }
    return this.#places.get(atom)!;
  }
}

function unpackPart({ starts, codes, atoms }: PackedProgram, place: number): Part {
  let at = starts[place];
  const read = (): unknown => {
    const tag = codes[at++];
    const number = codes[at++];
    if (tag === NUMBER) return number;
    if (tag === ATOM) return atoms[number];
    if (tag === ARRAY) {
      const items = [];
      for (let index = 0; index < number; index++) items.push(read());
      return items;
    }
    const object: Record<string, unknown> = {};
    for (const key of atoms[number] as string[]) object[key] = read();
    return object;
  };
  return read() as Part;
}

/** A program as it is handed over: itself on one thread, or packed. */
export type SentProgram = Program | PackedProgram;

export function unpack(sent: SentProgram): Program {
  if (!('codes' in sent)) return sent;
  const { sampleRate, root, results } = sent;
  const parts = new BoundedCache<number, Part>(256);
  const resolve = (place: unknown): Part =>
    parts.get(place as number, () => unpackPart(sent, place as number));
  return { sampleRate, root, results, resolve };
}
