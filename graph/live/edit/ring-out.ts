// A sound whose notes have stopped coming and whose drones are silent, while all that rings goes on.
import { reshape } from '../../build/route.js';
import { score } from '../../build/score.js';
import { sum } from '../../build/sum.js';
import type { ScoreEvent, Signal } from '../../signal.js';
import { TRIGGER, triggerNode, type TriggerSettings } from '../inputs/trigger.js';
import type { Identities } from './identities.js';
import { rewrite } from './rewrite.js';
import { visitSounding, type Moment, type Sounding } from './sounding.js';
import { audioInputs, reachedFrom, hasNotes } from './structure.js';

export interface Ringing {
  readonly signal: Signal;
  /** When its last note ends, in the seconds of the whole sound. With none it is −∞. */
  readonly end: number;
}

/**
 * The inputs through which notes reach a node. Of several the first is the sound, and the others
 * shape it. If the node ends, as a sound times its envelope does, it is a note as it stands.
 */
export function carriers(signal: Signal): readonly Signal[] {
  const inputs = audioInputs(signal);
  if (signal.node.kind !== 'kernel' || inputs.length < 2) return inputs;
  return signal.duration < Infinity ? [] : inputs.slice(0, 1);
}

/** The product of the weights from an instance up to one that it is in. */
export function gainWithin(instance: Sounding, top: Sounding | undefined): number {
  let gain = 1;
  for (let at: Sounding | undefined = instance; at && at !== top; at = at.outer) gain *= at.weight;
  return gain;
}

export function scaled(signal: Signal, gain: number): Signal {
  return gain === 1 ? signal : sum(signal.name, [signal], [gain]);
}

/** A score of these notes that can stand in the place of `holder`. */
export function inPlaceOf(
  { name, duration, channels }: Signal,
  notes: readonly ScoreEvent[],
): Signal {
  return score(name, notes, { duration, channels });
}

export function ringOut(root: Sounding, moment: Moment, identities: Identities): Ringing {
  let end = -Infinity;
  const replacements = new Map<Signal, Signal>();

  const soundingNotes = (holder: Sounding): ScoreEvent[] => {
    const notes: ScoreEvent[] = [];
    visitSounding(holder, moment, (note, inputs) => {
      const { kind } = note.signal.node;
      if (kind === 'sum' || hasNotes(note.signal)) return inputs;
      const ringing = ringOut(note, moment, identities);
      end = Math.max(end, ringing.end);
      notes.push({
        time: note.time - holder.time,
        signal: scaled(ringing.signal, gainWithin(note, holder)),
      });
      return [];
    });
    return notes;
  };

  // Scores that are silent just now must not begin either.
  for (const signal of reachedFrom(root.signal, (each) => (hasNotes(each) ? [] : carriers(each)))) {
    if (hasNotes(signal)) replacements.set(signal, inPlaceOf(signal, []));
  }
  visitSounding(root, moment, (instance, inputs) => {
    const { signal, time } = instance;
    const carried = carriers(signal);
    if (hasNotes(signal)) {
      replacements.set(signal, inPlaceOf(signal, soundingNotes(instance)));
      return [];
    }
    const isSource = carried.length === 0 && signal.node.kind !== 'previous';
    const until = endOf(instance, root);
    if (isSource && until < Infinity) end = Math.max(end, Math.min(until, time + signal.duration));
    else if (isSource) replacements.set(signal, stopped(signal, identities));
    return inputs.filter((input) => carried.includes(input.signal));
  });

  const delayed = (original: Signal, signal: Signal): Signal => {
    const time = original === root.signal ? undefined : moment.delays.get(original);
    return time ? score(signal.name, [{ time, signal }], { isShift: true }) : signal;
  };
  const signal = rewrite(root.signal, {
    replace: (original, current) => delayed(original, replacements.get(original) ?? current),
    onCopy: (copy, original) => identities.share(copy, original),
  });
  return { signal, end };
}

/** The earliest end of an instance and of all that it is in, up to `top`. */
function endOf(instance: Sounding, top: Sounding): number {
  let end = instance.time + instance.signal.duration;
  for (let at = instance; at !== top; at = at.outer!) {
    end = Math.min(end, at.outer!.time + at.outer!.signal.duration);
  }
  return end;
}

/** An endless source. A trigger's voices are notes, and play out. */
function stopped(source: Signal, identities: Identities): Signal {
  const { name, node, duration, channels } = source;
  if (node.kind !== 'block' || node.type !== TRIGGER) {
    return reshape(name, sum(name, []), { duration, channels });
  }
  const closed = triggerNode(
    { ...(node.settings as TriggerSettings), id: undefined },
    { name, duration, channels },
  );
  identities.share(closed, source);
  return closed;
}
