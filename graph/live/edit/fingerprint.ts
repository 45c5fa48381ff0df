// Numbers that stand for what a signal is, whichever objects it is made of.
import { BoundedCache } from '../../cache.js';
import { hashPair, hashText } from '../../hash.js';
import type { Kernel } from '../../kernel/ir.js';
import { inputSignals, Signal, type BeatNotes, type ScoreEvent } from '../../signal.js';
import { walk } from '../../walk.js';

export interface Fingerprint {
  /** Which function made the node. Only nodes of one kind can be paired. */
  readonly kind: string;
  /** Of the node with its numbers. */
  readonly own: number;
  /** Of that and all beneath it. A callback counts by its text, and not by the variables that it reads. */
  readonly whole: number;
}

const bits = new DataView(new ArrayBuffer(8));

/** 53 bits strong. */
class Hash {
  #high = 1;
  #low = 2;

  get value(): number {
    return (this.#high >>> 11) * 2 ** 32 + (this.#low >>> 0);
  }

  add(number: number): this {
    bits.setFloat64(0, number);
    return this.addWord(bits.getInt32(0)).addWord(bits.getInt32(4));
  }

  addWord(word: number): this {
    this.#high = hashPair(this.#high, word);
    this.#low = hashPair(this.#low ^ word, this.#high);
    return this;
  }
}

const ofTexts = new BoundedCache<string, number>(256);
const hashOfText = (text: string): number => ofTexts.get(text, () => hashText(text));

const ofObjects = new WeakMap<object, number>();

/** Of any data that nobody changes. */
export function hashOf(value: unknown): number {
  if (typeof value === 'number') return value;
  if (value instanceof Signal) return fingerprintOf(value).whole;
  if (value === undefined) return NaN;
  if (typeof value !== 'object' || value === null) return hashOfText(String(value));
  if (!ofObjects.has(value)) {
    // Data that refers to itself finds this.
    ofObjects.set(value, 0);
    ofObjects.set(value, hashOfObject(value));
  }
  return ofObjects.get(value)!;
}

function hashOfObject(object: object): number {
  const hash = new Hash();
  if (object instanceof Float32Array) {
    const words = new Int32Array(object.buffer, object.byteOffset, object.length);
    for (let place = 0; place < words.length; place++) hash.addWord(words[place]);
  } else if (Array.isArray(object)) {
    for (const item of object) hash.add(hashOf(item));
  } else {
    for (const [key, item] of Object.entries(object)) hash.addWord(hashText(key)).add(hashOf(item));
  }
  return hash.value;
}

export function combine(values: readonly unknown[]): number {
  return hashOfObject(values);
}

/** Its functions say nothing about it, so its first bar stands for it. */
function hashOfNotes(notes: BeatNotes): number {
  return combine(
    notes.notesIn(0, 4, { seed: 0, bpm: 120 }).flatMap(({ beat, signal }) => [beat, signal]),
  );
}

/** The same for a lazy score, whose function may differ from another's only in the variables that it reads. */
function hashOfFirstEvent(lazyEvents: () => Iterable<ScoreEvent>): number {
  const [first] = lazyEvents();
  return combine([first?.time, first?.signal]);
}

const kinds = new WeakMap<Kernel, Map<string, string>>();

/** The same string each time, which is then quick to compare and to look up. */
function kindOf(name: string, kernel: Kernel): string {
  if (!kinds.has(kernel)) kinds.set(kernel, new Map());
  const byName = kinds.get(kernel)!;
  if (!byName.has(name)) byName.set(name, `${name} ${kernel.name} ${kernel.roles}`);
  return byName.get(name)!;
}

function describe({ name, node }: Signal): [kind: string, ...details: unknown[]] {
  switch (node.kind) {
    case 'kernel': {
      const numbers = node.inputs.map((input) => (input instanceof Signal ? 0 : input));
      return [kindOf(name, node.kernel), node.kernel, node.seed, ...numbers];
    }
    case 'sum':
      return node.inputs.length === 1 ? ['gain', node.weights[0]] : ['sum', node.weights];
    case 'route':
      return ['route', node.picks];
    case 'previous':
      return ['previous'];
    case 'score': {
      const { events, repeat, lazyEvents, beatNotes, isShift } = node;
      const times = events.map(({ time }) => time);
      return [
        isShift ? 'shift' : beatNotes ? 'pattern' : lazyEvents ? 'lazy' : 'score',
        times,
        repeat,
        lazyEvents && hashOfFirstEvent(lazyEvents),
        beatNotes && hashOfNotes(beatNotes),
      ];
    }
    case 'block':
      return [`${name} ${node.type}`, node.settings];
  }
}

const known = new WeakMap<Signal, Fingerprint>();

export function fingerprintOf(signal: Signal): Fingerprint {
  return known.get(signal) ?? takeFingerprints(signal);
}

function takeFingerprints(root: Signal): Fingerprint {
  const enter = (signal: Signal): readonly Signal[] | undefined =>
    known.has(signal) ? undefined : inputSignals(signal);
  const leave = (signal: Signal): void => {
    const description = describe(signal);
    const own = combine(description);
    const whole = new Hash().add(own).add(signal.duration).addWord(signal.channels);
    for (const input of inputSignals(signal)) whole.add(known.get(input)!.whole);
    known.set(signal, { kind: description[0], own, whole: whole.value });
  };
  walk([root], enter, leave);
  return known.get(root)!;
}

export function isEqual(a: Signal, b: Signal): boolean {
  return a === b || fingerprintOf(a).whole === fingerprintOf(b).whole;
}
