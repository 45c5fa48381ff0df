// The moments at which an envelope changes course.
import { SAME_MOMENT_SECONDS, type Signal } from '../../graph/index.js';

const declared = new WeakMap<Signal, readonly number[]>();

/** Notes the seconds at which `envelope` changes course, and returns it. */
export function withBreakpoints(envelope: Signal, seconds: readonly number[]): Signal {
  declared.set(envelope, seconds);
  return envelope;
}

/** The signals whose course this one follows, each with its start. */
function partsOf({ node }: Signal): readonly { time: number; signal: Signal }[] {
  if (node.kind === 'score') {
    const isInSeries = node.events.length === 1 || node.events.every((event) => event.abuts);
    return isInSeries && !node.repeat ? node.events : [];
  }
  const isReshaped = (node.kind === 'sum' || node.kind === 'route') && node.inputs.length === 1;
  return isReshaped ? [{ time: 0, signal: node.inputs[0] }] : [];
}

/**
 * An envelope's breakpoints in seconds, in rising order from 0 to its duration, each of them once.
 * It sees through `append`, `timeshift`, `trim` and a fixed `gain`. Any other signal has just its
 * ends.
 */
export function breakpointsOf(envelope: Signal): number[] {
  const found = new Set([0, envelope.duration]);
  const pending = [{ start: 0, signal: envelope, from: 0, to: envelope.duration }];
  while (pending.length > 0) {
    const part = pending.pop()!;
    const { start, signal } = part;
    const from = Math.max(part.from, start);
    const to = Math.min(part.to, start + signal.duration);
    if (from >= to) continue;
    found.add(from).add(to);
    const own = declared.get(signal);
    for (const seconds of own ?? []) found.add(Math.min(Math.max(start + seconds, from), to));
    for (const inner of own ? [] : partsOf(signal)) {
      pending.push({ start: start + inner.time, signal: inner.signal, from, to });
    }
  }
  return withoutNearTwins([...found].sort((a, b) => a - b));
}

/** One moment, reached by two sums, can differ in its last bit. */
function withoutNearTwins(sorted: readonly number[]): number[] {
  return sorted.filter((time, i) => i === 0 || !(sorted[i + 1] - time < SAME_MOMENT_SECONDS));
}
