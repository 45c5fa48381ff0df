import { times } from '../lists.js';
import type { ScoreEvent, ScoreNode } from '../node.js';
import { Signal, type Description } from '../signal.js';
import { commonChannels, forChannel } from './channels.js';

export interface ScoreOptions extends Pick<ScoreNode, 'feed' | 'repeat'> {
  /** Cuts or pads. Without it the score lasts until its last event ends, or for ever if it is fed. */
  readonly duration?: number;
  /** The least number of channels. Events that are fed lazily must be mono or have this many. */
  readonly channels?: number;
  readonly preferredRate?: number;
}

export function describeScore(
  name: string,
  unordered: readonly ScoreEvent[],
  { feed, repeat, preferredRate, ...options }: ScoreOptions = {},
): Description {
  const events = unordered.toSorted((a, b) => a.time - b.time);
  const inputs = events.map((event) => event.signal);
  const endOf = ({ time, signal }: ScoreEvent): number => time + signal.duration;
  const passEnd = events.reduce((latest, event) => Math.max(latest, endOf(event)), 0);
  const naturalEnd = feed ? Infinity : passEnd + (repeat ? repeat.period * (repeat.passes - 1) : 0);
  const duration = options.duration ?? naturalEnd;
  const channels = Math.max(commonChannels(name, inputs), options.channels ?? 1);

  // Of events that abut, such as the segments of an envelope, the last has the last word.
  const closing = events.filter((event) => endOf(event) === passEnd);
  const last =
    closing.length === 1 || closing.every((event) => event.abuts) ? closing.at(-1) : undefined;
  const reached =
    duration === naturalEnd && duration < Infinity ? last?.signal.finalValues : undefined;
  const finalValues = reached && times(channels, (channel) => forChannel(reached, channel));

  const cuts = options.duration !== undefined;
  const node: ScoreNode = { kind: 'score', inputs, events, feed, repeat, cuts };
  return { name, node, duration, channels, preferredRate, finalValues };
}

/** Signals placed in time. Each starts on its exact frame, and costs nothing before or after. */
export function score(name: string, events: readonly ScoreEvent[], options?: ScoreOptions): Signal {
  return new Signal(describeScore(name, events, options));
}
