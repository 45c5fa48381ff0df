// Finds the sounding notes that an edit takes out, and where in the new graph they can play out.
import { reshape } from '../../build/route.js';
import { addUnder } from '../../lists.js';
import { inputSignals, type ScoreEvent, type Signal } from '../../signal.js';
import { toFrames } from '../../time.js';
import { fingerprintOf } from './fingerprint.js';
import type { Identities } from './identities.js';
import { rewrite } from './rewrite.js';
import { carriers, gainWithin, inPlaceOf, ringOut, scaled } from './ring-out.js';
import { rootOf, visitSounding, type Moment, type Sounding } from './sounding.js';
import { startIn, type Starts } from './starts.js';
import { hasNotes, isMix } from './structure.js';

/** A note that plays out. Its time is in the seconds of the whole sound. */
export interface DroppedNote extends ScoreEvent {
  /** The signal of the new body that it is added to. */
  readonly beside: Signal;
}

/** One version of a sound, at the moment of an edit. */
export interface Side extends Moment {
  readonly signal: Signal;
  readonly identities: Identities;
}

/** An endless effect that goes with a note is given this long to ring. */
const TAIL_SECONDS = 10;

const holdsNotes = ({ signal }: Sounding): boolean =>
  signal.node.kind === 'sum' || signal.node.kind === 'score';

/** The note with the effects between it and `top`. They begin from rest, as they go on in the new graph too. */
function throughEffects(note: ScoreEvent, from: Sounding, top: Sounding | undefined): ScoreEvent {
  let { signal, time } = note;
  for (let inner = from; inner.outer && inner !== top && inner.outer !== top; inner = inner.outer) {
    const effect = inner.outer;
    if (holdsNotes(effect)) {
      signal = scaled(signal, inner.weight);
      continue;
    }
    const input = inPlaceOf(inner.signal, [{ time: time - effect.time, signal }]);
    const end = time + signal.duration + TAIL_SECONDS - effect.time;
    const replace = (original: Signal, current: Signal): Signal =>
      original === inner.signal ? input : current;
    signal = reshape(signal.name, rewrite(effect.signal, { replace }), {
      duration: Math.min(end, effect.signal.duration),
    });
    time = effect.time;
  }
  return { signal, time };
}

/** @param successors For each node of the old body that has one on the sound's clock, the new node. */
export function findDropped(
  old: Side,
  fresh: Side,
  successors: ReadonlyMap<Signal, Signal>,
  sampleRate: number,
): DroppedNote[] {
  const keyOf = (id: number, { time, signal }: Sounding): string =>
    signal.duration === Infinity ? `${id}` : `${id} ${toFrames(time, sampleRate)}`;
  const continued = new Set<string>();
  const newNotes: Sounding[] = [];
  visitSounding(rootOf(fresh.signal, fresh), fresh, (instance, inputs) => {
    for (const id of fresh.identities.idsOf(instance.signal)) {
      continued.add(`${id}`).add(keyOf(id, instance));
    }
    newNotes.push(instance);
    return inputs;
  });

  const before = new Set<string>();
  const goesOn = new Set<Sounding>();
  const candidates: Sounding[] = [];
  const uses = new Map<string, Sounding[]>();
  const placeOf = ({ signal, time }: Sounding): string => `${old.identities.idOf(signal)} ${time}`;
  visitSounding(rootOf(old.signal, old), { ...old, startedBy: undefined }, (instance, inputs) => {
    const { signal, outer } = instance;
    before.add(`${fingerprintOf(signal).whole} ${toFrames(instance.time, sampleRate)}`);
    // The notes of a lazy score are paired as they are sent, so here it counts as one sound.
    const isOwn = !holdsNotes(instance) || isRemote(signal);
    if (isOwn && outer && holdsNotes(outer)) candidates.push(instance);
    if (isOwn && continued.has(keyOf(old.identities.idOf(signal), instance))) goesOn.add(instance);
    for (const input of inputs) addUnder(uses, placeOf(input), input);
    return inputs;
  });
  // What is shared is visited once, but goes on in all that use it.
  for (const instance of goesOn) {
    for (const use of uses.get(placeOf(instance)) ?? []) goesOn.add(use).add(use.outer!);
  }
  // A note that has only moved is replaced, or it would be heard twice.
  const moved = new Set<number>();
  for (const { signal, time } of newNotes) {
    const { whole } = fingerprintOf(signal);
    if (!before.has(`${whole} ${toFrames(time, sampleRate)}`)) moved.add(whole);
  }

  const taken = new Set<Sounding>();
  return candidates.flatMap((note): DroppedNote[] => {
    if (goesOn.has(note) || moved.has(fingerprintOf(note.signal).whole) || !isFree(note, taken)) {
      return [];
    }
    taken.add(note);
    const { signal, end } = ringOut(note, old, old.identities);
    if (end <= old.at) return [];
    const duration = signal.duration < Infinity ? signal.duration : end + TAIL_SECONDS - note.time;
    const event = { time: note.time, signal: reshape(signal.name, signal, { duration }) };
    return [moveOut(event, note, fresh.signal, successors)];
  });
}

/** Finds places in the new graph for notes that earlier edits have dropped. */
export function carryOver(
  notes: readonly DroppedNote[],
  old: { readonly signal: Signal; readonly starts: Starts },
  root: Signal,
  successors: ReadonlyMap<Signal, Signal>,
): DroppedNote[] {
  if (notes.length === 0) return [];
  // What a note is beside may itself be silent, so all of the body is looked at.
  const top = { signal: old.signal, time: startIn(old.starts, old.signal), weight: 1 };
  const instances = new Map<Signal, Sounding>([[old.signal, top]]);
  for (const outer of instances.values()) {
    const { node } = outer.signal;
    inputSignals(outer.signal).forEach((signal, place) => {
      if (instances.has(signal) || !old.starts.outer.has(signal)) return;
      const weight = node.kind === 'sum' ? node.weights[place] : 1;
      instances.set(signal, { signal, time: startIn(old.starts, signal), outer, weight });
    });
  }
  return notes.map((note) =>
    successors.has(note.beside)
      ? { ...note, beside: successors.get(note.beside)! }
      : moveOut(note, instances.get(note.beside) ?? top, root, successors),
  );
}

/** Takes a note that is heard at `from` out to the first node that has a successor, by the way that it went. */
function moveOut(
  note: ScoreEvent,
  from: Sounding,
  root: Signal,
  successors: ReadonlyMap<Signal, Signal>,
): DroppedNote {
  let top = from.outer;
  while (top && !successors.has(top.signal)) top = top.outer;
  const event = throughEffects(note, from, top);
  return { ...event, ...attachment(event.signal, from, top, root, successors) };
}

const isRemote = ({ node }: Signal): boolean =>
  node.kind === 'score' && Boolean(node.lazyEvents ?? node.beatNotes);

/** Whether it is a note of a score or a mix, on a way that carries notes, and not in one that is taken whole. */
function isFree(note: Sounding, taken: ReadonlySet<Sounding>): boolean {
  let isNote = false;
  for (let at = note; at.outer; at = at.outer) {
    if (
      taken.has(at.outer) ||
      !(holdsNotes(at.outer) || carriers(at.outer.signal).includes(at.signal))
    ) {
      return false;
    }
    isNote ||= isMix(at.outer.signal) || hasNotes(at.outer.signal);
  }
  return isNote;
}

/** A note joins the mix or the score that it was in, or else the input of the effect that it went through. */
function attachment(
  signal: Signal,
  note: Sounding,
  top: Sounding | undefined,
  root: Signal,
  successors: ReadonlyMap<Signal, Signal>,
): Pick<DroppedNote, 'signal' | 'beside'> {
  if (!top) return { signal, beside: root };
  let inner = note;
  while (inner.outer !== top) inner = inner.outer!;
  const successor = successors.get(top.signal)!;
  if (isMix(top.signal) || hasNotes(top.signal)) {
    return { signal: scaled(signal, gainWithin(inner, top)), beside: successor };
  }
  const place = inputSignals(top.signal).indexOf(inner.signal);
  return { signal, beside: inputSignals(successor)[place] ?? successor };
}
