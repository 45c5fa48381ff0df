// The first pass: one look over the whole graph, at every time offset.
import { formatCount, MOST_NODES } from '../limits.js';
import { inputSignals, type Signal } from '../signal.js';
import { movesInLoop } from '../time-errors.js';
import { walk } from '../walk.js';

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
  const enter = (signal: Signal): readonly Signal[] | undefined => {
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

/**
 * Refuses an event of a lazy score, given as its `signals`, that uses the `previous` of a loop around
 * that score. The events were not there to be checked when the loop was built.
 */
export function refuseLoopThrough(score: Signal, signals: readonly Signal[]): void {
  if (!signals.includes(score)) return;
  for (const signal of signals) {
    const output = loopOutput(signal);
    if (output && survey(output).includes(score)) throw movesInLoop(score.name);
  }
}
