import { times } from '../lists.js';
import { Signal, type Description } from '../signal.js';
import { commonChannels } from './channels.js';
import { ifKnown, valueAtEnd } from './final-values.js';

/** A sum before it is a signal, for a subclass of `Signal` to pass to `super`. */
export function describeSum(
  name: string,
  inputs: readonly Signal[],
  weights: readonly number[] = inputs.map(() => 1),
): Description {
  const duration = inputs.reduce((longest, input) => Math.max(longest, input.duration), 0);
  const channels = commonChannels(name, inputs);
  const finalValues = ifKnown(
    times(channels, (channel) =>
      inputs.reduce(
        (total, input, i) => total + weights[i] * valueAtEnd(input, channel, duration),
        0,
      ),
    ),
  );
  return { name, node: { kind: 'sum', inputs, weights }, duration, channels, finalValues };
}

/** Σ weightᵢ·inputᵢ, as long as the longest input. */
export function sum(name: string, inputs: readonly Signal[], weights?: readonly number[]): Signal {
  return new Signal(describeSum(name, inputs, weights));
}
