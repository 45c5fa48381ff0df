// The first pass: one look over the whole graph, at every time offset.
import { blockType } from '../build/block.js';
import { hashPair } from '../hash.js';
import { formatCount, MOST_NODES } from '../limits.js';
import { Signal } from '../signal.js';
import { walk } from './walk.js';

export function inputSignals({ node }: Signal): Signal[] {
  const inputs: readonly unknown[] = node.inputs;
  return inputs.filter((input) => input instanceof Signal);
}

/** The signal that a loop's `previous` follows. */
export function loopOutput({ name, node }: Signal): Signal | undefined {
  if (node.kind !== 'previous') return undefined;
  if (node.loop.output) return node.loop.output;
  throw new RangeError(
    `${name}: a signal that depends on previous cannot be played until its loop is complete`,
  );
}

/** Every signal in a graph, once each, in an order that depends on nothing but the graph. */
export function survey(root: Signal): Signal[] {
  const seen = new Set<Signal>();
  const signals: Signal[] = [];
  const roots = [root];
  const enter = (signal: Signal): Signal[] | undefined => {
    if (seen.has(signal)) return undefined;
    if (seen.add(signal).size > MOST_NODES) {
      throw new RangeError(
        `a graph has at most ${formatCount(MOST_NODES)} nodes, and this one has more`,
      );
    }
    const output = loopOutput(signal);
    if (output) roots.push(output);
    return inputSignals(signal);
  };
  walk(roots, enter, (signal) => signals.push(signal));
  return signals;
}

/** Whether a node calls the user's JavaScript as it plays, which no other thread can do. */
export function needsCaller({ node }: Signal): boolean {
  if (node.kind === 'kernel') return node.kernel.roles.includes('callback');
  if (node.kind === 'block') return blockType(node.type).isPortable?.(node.settings) === false;
  return node.kind === 'score' && node.feed !== undefined;
}

/**
 * Gives each source of chance a seed from its place in the graph. So a graph sounds the same
 * whatever was built before it, and one noise used at two times is the same noise.
 */
export function assignSeeds(
  signals: readonly Signal[],
  from: number,
  seeds: WeakMap<Signal, number>,
): void {
  let count = 0;
  for (const signal of signals) {
    const { node } = signal;
    if (seeds.has(signal)) continue;
    if (node.kind === 'score' && node.feed) seeds.set(signal, hashPair(from, count++));
    if (node.kind === 'kernel' && node.kernel.isRandom) {
      seeds.set(signal, node.seed === undefined ? hashPair(from, count++) : hashSeed(node.seed));
    }
  }
}

/** Folds a whole number of any size into 32 bits. */
export function hashSeed(seed: number): number {
  return hashPair(seed | 0, ~Math.floor(seed / 2 ** 32));
}
