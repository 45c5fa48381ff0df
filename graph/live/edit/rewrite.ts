// Makes a graph that is like another, with some of its signals replaced.
import { inputSignals, Signal, type FeedbackLoop, type Node } from '../../signal.js';
import { audioInputs, bodyInputs, reachedFrom } from './structure.js';

type Replaced = (input: Signal) => Signal;

function nodeWith(node: Node, replaced: Replaced): Node {
  if (node.kind === 'previous') return node;
  const inputs = node.inputs.map((input) => (input instanceof Signal ? replaced(input) : input));
  if (node.kind !== 'score') return { ...node, inputs } as Node;
  const events = node.events.map((event) => ({ ...event, signal: replaced(event.signal) }));
  return { ...node, inputs: inputs as Signal[], events };
}

/** What lasted as long as its inputs, or rang on after them, grows along with them. */
function durationWith(signal: Signal, replaced: Replaced): number {
  const longest = (inputs: readonly Signal[]): number =>
    inputs.reduce((most, { duration }) => Math.max(most, duration), 0);
  const inputs = audioInputs(signal);
  const [before, after] = [longest(inputs), longest(inputs.map(replaced))];
  return after > before && signal.duration >= before
    ? signal.duration + after - before
    : signal.duration;
}

/** The same node, on other inputs. */
export function copyWith(
  signal: Signal,
  replaced: Replaced,
  node = nodeWith(signal.node, replaced),
): Signal {
  const { name, channels, finalValues } = signal;
  return new Signal({
    name,
    node,
    channels,
    finalValues,
    duration: durationWith(signal, replaced),
  });
}

export interface Rewriting {
  /** What stands in a signal's place, given the signal as it is on its new inputs. */
  replace(original: Signal, current: Signal): Signal;
  /** Hears of each signal that had to be made again, since an input of it has changed. */
  onCopy?(copy: Signal, original: Signal): void;
  /** The inputs to look into. They default to those of the same body. */
  inputsOf?(signal: Signal): readonly Signal[];
}

export function rewrite(
  root: Signal,
  { replace, onCopy, inputsOf = bodyInputs }: Rewriting,
): Signal {
  const results = new Map<Signal, Signal>();
  /** By their old outputs. A loop's start and end refer to each other, so both are made again. */
  const loops = new Map<Signal, FeedbackLoop>();
  const replaced: Replaced = (input) => results.get(input) ?? input;
  for (const signal of reachedFrom(root, inputsOf)) {
    const { node } = signal;
    let current = signal;
    if (node.kind === 'previous' && !results.has(node.loop.output!)) {
      const loop: FeedbackLoop = {};
      loops.set(node.loop.output!, loop);
      current = copyWith(signal, replaced, { ...node, loop });
    } else if (
      inputsOf(signal).length > 0 &&
      inputSignals(signal).some((input) => replaced(input) !== input)
    ) {
      current = copyWith(signal, replaced);
    }
    if (current !== signal) onCopy?.(current, signal);
    if (loops.has(signal)) loops.get(signal)!.output = current;
    results.set(signal, replace(signal, current));
  }
  // A part of a graph may use a loop whose end lies outside it.
  for (const [output, loop] of loops) loop.output ??= output;
  return results.get(root)!;
}
