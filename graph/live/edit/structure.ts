// How an edit sees a graph: a body, which plays on from one version to the next, and the notes that
// its scores start.
import type { Op } from '../../kernel/ir.js';
import { inputSignals, runsAlongside, Signal } from '../../signal.js';
import { walk } from '../../walk.js';

/** A score whose events that end are notes. A `trim`, or a shift of what is endless, has none. */
export function hasNotes({ node, duration }: Signal): boolean {
  return (
    node.kind === 'score' && !(node.isShift && (duration === Infinity || node.events[0].time <= 0))
  );
}

/** Whether it adds other signals up. */
export function isMix({ node }: Signal): boolean {
  return node.kind === 'sum' && node.inputs.length > 1;
}

/** The inputs that belong to the same body. */
export function bodyInputs(signal: Signal): readonly Signal[] {
  const inputs = inputSignals(signal);
  return hasNotes(signal) ? inputs.filter(({ duration }) => duration === Infinity) : inputs;
}

const bodies = new WeakMap<Signal, readonly Signal[]>();

/** Every signal that is not in a note, each after its inputs. */
export function bodyOf(root: Signal): readonly Signal[] {
  if (!bodies.has(root)) bodies.set(root, reachedFrom(root, bodyInputs));
  return bodies.get(root)!;
}

/** The same for any choice of inputs. */
export function reachedFrom(
  root: Signal,
  inputsOf: (signal: Signal) => readonly Signal[],
): Signal[] {
  const seen = new Set<Signal>();
  const signals: Signal[] = [];
  const enter = (signal: Signal): readonly Signal[] | undefined =>
    seen.has(signal) ? undefined : (seen.add(signal), inputsOf(signal));
  walk([root], enter, (signal) => signals.push(signal));
  return signals;
}

/** The inputs whose sound passes through a node as it comes, unlike Params and recordings. */
export function audioInputs(signal: Signal): readonly Signal[] {
  const { node } = signal;
  if (node.kind === 'block') return node.inputs.slice(0, runsAlongside(node, 0) ? 1 : 0);
  if (node.kind !== 'kernel') return inputSignals(signal);
  return node.inputs.filter(
    (input, place): input is Signal =>
      input instanceof Signal && node.kernel.roles[place] === 'audio',
  );
}

const counts = ({ code }: Op): boolean => code === 'phase' || code === 'clock' || code === 'frame';

/** Whether a node is more than arithmetic, which is in nearly every graph. */
export function isDistinctive({ node }: Signal): boolean {
  if (node.kind !== 'kernel') return node.kind === 'block' || node.kind === 'score';
  const { cells, lines, ops } = node.kernel;
  return cells.length + lines.length > 0 || ops.some(counts);
}

/** Whether it loops, or places several things in time. */
export function hasRhythm({ node }: Signal): boolean {
  return node.kind === 'score' && Boolean(node.repeat ?? node.lazyEvents ?? node.events.length > 1);
}
