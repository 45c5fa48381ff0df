import { hasOwnClocks, inputSignals, type Signal } from '../signal.js';
import { loopOutput } from './survey.js';
import { walk } from '../walk.js';

/** The signals that share one clock. */
export interface Scope {
  readonly root: Signal;
  /** Each comes after its inputs. */
  readonly signals: readonly Signal[];
  /** How many times each is used. */
  readonly uses: ReadonlyMap<Signal, number>;
}

/** Finds what runs on the clock of `root`. The inputs of scores and block nodes have their own. */
export function collect(root: Signal): Scope {
  const signals: Signal[] = [];
  const uses = new Map<Signal, number>();
  const roots = [root];
  const enter = (signal: Signal): readonly Signal[] | undefined => {
    const count = uses.get(signal) ?? 0;
    uses.set(signal, count + 1);
    if (count > 0) return undefined;
    const output = loopOutput(signal);
    if (output) roots.push(output);
    return hasOwnClocks(signal.node) ? [] : inputSignals(signal);
  };
  walk(roots, enter, (signal) => signals.push(signal));
  return { root, signals, uses };
}
