// Cuts out of a graph what its destination must be sent: a callback or a streamed file with what feeds
// it, which comes as samples, and a score that holds any such thing, which comes as notes.
import { blockType } from '../../build/block.js';
import { inputSignals, runsAlongside, type Signal } from '../../signal.js';
import { callbackOfPresent } from '../../time-errors.js';
import { NEEDS_CALLER, TRAIT } from '../../traits.js';
import { copyWith, rewrite } from '../edit/rewrite.js';
import { reachedFrom } from '../edit/structure.js';
import type { Place, SendContext } from './sender.js';

export interface Cutter {
  /** Each returns the node that stands in for the signal. */
  samples(signal: Signal, place: Place): Signal;
  notes(score: Signal, place: Place): Signal;
}

/** Whether it calls back, or moves in time something that needs the caller. */
function isComputedByCaller({ node, traits }: Signal): boolean {
  if (!(traits & NEEDS_CALLER)) return false;
  if (node.kind === 'kernel') return node.kernel.roles.includes('callback');
  if (node.kind === 'block') return !node.keepsTime || (node.traits & TRAIT.callback) !== 0;
  if (node.kind !== 'score') return false;
  // Cuts of one source can share their work only if they are computed together.
  const sharesCuts = traits & TRAIT.cut && traits & TRAIT.callback && !(traits & TRAIT.present);
  return node.events[0]?.time < 0 || Boolean(sharesCuts);
}

export function split(root: Signal, place: Place, context: SendContext, cutter: Cutter): Signal {
  const { destination, identities, sampleRate } = context;
  const { needs } = destination;
  if (!(root.traits & needs)) return root;

  const sameClock = (signal: Signal): Signal[] => {
    const { node, traits, openLoops } = signal;
    if (node.kind === 'score' || !(traits & needs || openLoops.length > 0)) return [];
    return inputSignals(signal).filter(
      (_, index) => node.kind !== 'block' || runsAlongside(node, index),
    );
  };
  const computed = new Set<Signal>();
  for (const signal of reachedFrom(root, sameClock).filter(isComputedByCaller)) {
    computed.add(signal);
    // Each frame of a feedback loop waits for the one before, so all of it stays with its callback.
    for (const { output } of signal.openLoops) {
      if (output!.traits & TRAIT.present) throw callbackOfPresent(signal.name, output!.traits);
      computed.add(output!);
    }
  }
  const takesSamples = (needs & TRAIT.callback) !== 0;
  const inputsOf = (signal: Signal): Signal[] =>
    takesSamples && computed.has(signal) ? [] : sameClock(signal);

  const lookAheads = new Map([[root, place.lookAhead]]);
  const feedingNew = new Set(place.feedsNewLookAhead ? [root] : []);
  for (const signal of reachedFrom(root, inputsOf).reverse()) {
    const { node } = signal;
    const own =
      node.kind === 'block' ? blockType(node.type).lookAheadFrames?.(node.settings, sampleRate) : 0;
    const total = lookAheads.get(signal)! + (own ?? 0);
    for (const input of inputsOf(signal)) {
      if (feedingNew.has(signal) || (own && !identities.keepsSetup(signal))) feedingNew.add(input);
      lookAheads.set(input, Math.max(total, lookAheads.get(input) ?? 0));
    }
  }

  const standIn = (signal: Signal, current: Signal): Signal => {
    const { node, traits } = signal;
    const own = {
      ...place,
      lookAhead: lookAheads.get(signal)!,
      feedsNewLookAhead: feedingNew.has(signal),
    };
    if (computed.has(signal)) return takesSamples ? cutter.samples(signal, own) : current;
    if (node.kind !== 'score' || !(traits & needs)) return current;
    if (!node.isShift) return cutter.notes(signal, own);
    const origin = place.origin + node.events[0].time * sampleRate;
    const inner = split(node.inputs[0], { ...own, origin }, context, cutter);
    return copyWith(signal, () => inner);
  };
  return rewrite(root, {
    inputsOf,
    onCopy: (copy, original) => identities.share(copy, original),
    replace(original, current) {
      const signal = standIn(original, current);
      if (signal !== current) identities.share(signal, original);
      return signal;
    },
  });
}
