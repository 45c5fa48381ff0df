// In an endless sound, a new envelope starts at the edit, and so does an ended one that has changed.
import { inputSignals, runsAlongside, Signal } from '../../signal.js';
import { COUNTS_IN_BEATS } from '../../traits.js';
import { isEqual } from './fingerprint.js';
import { audioInputs, bodyInputs, bodyOf, reachedFrom, hasNotes } from './structure.js';

/** When things begin in one version of a sound, in the seconds of the whole sound. */
export interface Starts {
  /** For each signal of the body that runs on the sound's clock, the time 0 of what uses it. */
  readonly outer: ReadonlyMap<Signal, number>;
  /** How much later than that some of them begin. */
  readonly delays: ReadonlyMap<Signal, number>;
  /** Those that reach the output as sound, and do not merely steer it. */
  readonly heard: ReadonlySet<Signal>;
}

export const startIn = ({ outer, delays }: Starts, signal: Signal): number =>
  (outer.get(signal) ?? 0) + (delays.get(signal) ?? 0);

/** What is known of an edit. */
export interface Restarting {
  readonly old: Starts;
  readonly pairs: ReadonlyMap<Signal, Signal>;
  /** The seconds at which the fade begins, and at which a hit is heard in full. */
  readonly at: number;
  readonly onBeat: number;
  /** When the loops that count in seconds began, or begin. */
  readonly rhythmStart: number;
}

/** A loop or a lazy sequence that goes on for ever. */
export function isEndlessRhythm({ node, duration }: Signal): boolean {
  return node.kind === 'score' && duration === Infinity && Boolean(node.repeat ?? node.lazyEvents);
}

/** An envelope that holds for ever by itself, such as `append(line(…), konst(…))`, takes its course once too. */
function runsOnce(signal: Signal, isHeard: boolean): boolean {
  if (signal.traits & COUNTS_IN_BEATS) return false;
  const { node, duration } = signal;
  return duration < Infinity || (!isHeard && node.kind === 'score' && node.events.length > 1);
}

const ends = ({ duration }: Signal): boolean => duration < Infinity;

/** The inputs that end. An effect that looks ahead has endless stages inside it, which are seen through. */
function endingInputs(signal: Signal): Signal[] {
  if (signal.node.kind !== 'block') return bodyInputs(signal).filter(ends);
  const isStage = (inner: Signal): boolean => inner.name === signal.name && !ends(inner);
  const inside = reachedFrom(signal, (each) =>
    each === signal || isStage(each) ? bodyInputs(each) : [],
  );
  return inside.filter((each) => each !== signal && ends(each));
}

/** The signals in which a stretch of graph that ends has its end: its envelopes, recordings and scores. */
function sourcesOf(stretch: Signal): Signal[] {
  return reachedFrom(stretch, endingInputs).filter((signal) => endingInputs(signal).length === 0);
}

function lengthOf({ node, duration }: Signal): number {
  return duration === Infinity && node.kind === 'score' ? node.events.at(-1)!.time : duration;
}

function startOfStretch(
  stretch: Signal,
  isHeard: boolean,
  { old, pairs, at, onBeat }: Restarting,
): number | undefined {
  const sources = sourcesOf(stretch);
  const before = sources.flatMap((source) => pairs.get(source) ?? []);
  const running = before.find((source) => at < startIn(old, source) + lengthOf(source));
  if (running) return startIn(old, running);
  const isUnchanged = (source: Signal): boolean =>
    pairs.has(source) && isEqual(pairs.get(source)!, source);
  if (sources.every(isUnchanged)) return startIn(old, before[0]);
  // A note that is shifted says itself when it is to be heard.
  const isShifted = ({ node }: Signal): boolean =>
    node.kind === 'score' && node.events[0]?.time > 0;
  if (isHeard && sources.every(isShifted)) return undefined;
  return isHeard ? onBeat : at;
}

/** The inputs that run on a node's own clock, or on one that is merely shifted. */
function timedInputs(signal: Signal): { time: number; signal: Signal }[] {
  const { node } = signal;
  if (node.kind === 'score') {
    return node.events.filter((event) => !hasNotes(signal) || event.signal.duration === Infinity);
  }
  const inputs = inputSignals(signal).filter(
    (_, index) => node.kind !== 'block' || runsAlongside(node, index),
  );
  return inputs.map((input) => ({ time: 0, signal: input }));
}

/** With no `edit`, or in a sound that ends, everything has the place that the code gives it. */
export function findStarts(root: Signal, edit?: Restarting): Starts {
  const outer = new Map([[root, 0]]);
  const delays = new Map<Signal, number>();
  const heard = new Set([root]);
  /** These belong to something that has been given its start as a whole. */
  const settled = new Set<Signal>(root.duration < Infinity ? [root] : []);
  const starts = { outer, delays, heard };
  for (const signal of bodyOf(root).toReversed()) {
    if (!outer.has(signal)) continue;
    const isStretch = runsOnce(signal, heard.has(signal));
    if (edit && !settled.has(signal)) {
      const start = isStretch ? startOfStretch(signal, heard.has(signal), edit) : undefined;
      const delay = isEndlessRhythm(signal) ? edit.rhythmStart : (start ?? 0) - outer.get(signal)!;
      if (delay > 0) delays.set(signal, delay);
    }
    if (heard.has(signal)) for (const input of audioInputs(signal)) heard.add(input);
    for (const { time, signal: input } of timedInputs(signal)) {
      if (!outer.has(input)) outer.set(input, startIn(starts, signal) + time);
      if (isStretch || signal.duration < Infinity || settled.has(signal)) settled.add(input);
    }
  }
  return starts;
}
