// Pairs the nodes of an edited graph with those of the graph before, so that each can keep its state.
// It pairs the same objects, then equal subgraphs, and then nodes of one kind in one role below a
// node that is paired. So a state only ever goes where it was going before.
import { addUnder } from '../../lists.js';
import { Signal, type ScoreEvent } from '../../signal.js';
import { TRAIT } from '../../traits.js';
import { fingerprintOf, isEqual } from './fingerprint.js';
import { asEvent, matchEvents, type Pair } from './match.js';
import {
  audioInputs,
  bodyInputs,
  bodyOf,
  hasNotes,
  isDistinctive,
  isMix,
  reachedFrom,
} from './structure.js';

export interface Diff {
  /** For each paired node of the new body, the old one. */
  readonly pairs: ReadonlyMap<Signal, Signal>;
  /** Whether it is the same sound, changed: made of the same kinds, or at least half as it was. */
  readonly isSameSound: boolean;
  readonly isHalfKept: boolean;
}

/** A longer chain of effects is paired a stretch at a time. */
const LONGEST_CHAIN = 48;

/** The input that an effect works on. */
function mainInput(signal: Signal): Signal | undefined {
  if (isMix(signal) || hasNotes(signal)) return undefined;
  return signal.node.kind === 'block' ? signal.node.inputs[0] : audioInputs(signal)[0];
}

const kindOf = (signal: Signal): string => fingerprintOf(signal).kind;

/** The places of the nodes that two chains have in common and in the same order. */
function commonOrder(olds: readonly Signal[], news: readonly Signal[]): [number, number][] {
  // The usual case. With one or two, no other way can be worth more.
  const isSameKind = (old: Signal, place: number): boolean => kindOf(old) === kindOf(news[place]);
  if (olds.length === news.length && olds.length <= 2 && olds.every(isSameKind)) {
    return olds.map((_, place) => [place, place]);
  }
  const worthOf = (i: number, j: number): number => {
    const [old, fresh] = [fingerprintOf(olds[i]), fingerprintOf(news[j])];
    if (old.kind !== fresh.kind) return -Infinity;
    return (isDistinctive(news[j]) ? 4 : 1) * (old.own === fresh.own ? 1.5 : 1);
  };
  const best = Array.from({ length: olds.length + 1 }, () => new Float64Array(news.length + 1));
  for (let i = olds.length - 1; i >= 0; i--) {
    for (let j = news.length - 1; j >= 0; j--) {
      best[i][j] = Math.max(best[i + 1][j], best[i][j + 1], worthOf(i, j) + best[i + 1][j + 1]);
    }
  }
  const places: [number, number][] = [];
  for (let [i, j] = [0, 0]; i < olds.length && j < news.length;) {
    if (best[i][j] === worthOf(i, j) + best[i + 1][j + 1]) places.push([i++, j++]);
    else if (best[i][j] === best[i + 1][j]) i++;
    else j++;
  }
  return places;
}

/**
 * A callback counts by its text, which may stand for a cutoff in one place and for a gain in another.
 * So one that steers something is paired only by its role.
 */
function withoutSteeringCallbacks(root: Signal, body: readonly Signal[]): readonly Signal[] {
  if (!(root.traits & TRAIT.callback)) return body;
  const heard = new Set(
    reachedFrom(root, (signal) => (hasNotes(signal) ? bodyInputs(signal) : audioInputs(signal))),
  );
  return body.filter((signal) => heard.has(signal) || !(signal.traits & TRAIT.callback));
}

class Pairing {
  readonly pairs = new Map<Signal, Signal>();
  readonly #taken = new Set<Signal>();
  /** Inputs in one role, which are yet to be aligned. */
  readonly #roles: Pair[] = [];
  /** Nodes that an effect has moved past. What they hold is at a level that no longer fits. */
  readonly #passed = new Set<Signal>();

  constructor(oldRoot: Signal, newRoot: Signal, olds: readonly Signal[], news: readonly Signal[]) {
    const inOld = new Set(olds);
    for (const signal of news) if (inOld.has(signal)) this.#pair(signal, signal);
    const [clearOlds, clearNews] = [
      withoutSteeringCallbacks(oldRoot, olds),
      withoutSteeringCallbacks(newRoot, news),
    ];
    this.#pairEqual(clearOlds, clearNews, (oldCount, newCount) => oldCount === 1 && newCount === 1);
    this.#roles.push([oldRoot, newRoot]);
    for (const [old, fresh] of this.#roles) this.#align(old, fresh);
    this.#pairEqual(clearOlds, clearNews, () => true);
    for (const signal of this.#passed) this.pairs.delete(signal);
  }

  #isFree(old: Signal, fresh: Signal): boolean {
    return !this.#taken.has(old) && !this.pairs.has(fresh);
  }

  #pair(old: Signal, fresh: Signal): void {
    this.pairs.set(fresh, old);
    this.#taken.add(old);
  }

  /** The largest go first, each with all that is beneath it. */
  #pairEqual(
    olds: readonly Signal[],
    news: readonly Signal[],
    isClear: (oldCount: number, newCount: number) => boolean,
  ): void {
    const [oldsOf, newsOf] = [new Map<number, Signal[]>(), new Map<number, Signal[]>()];
    for (const old of olds) {
      if (!this.#taken.has(old)) addUnder(oldsOf, fingerprintOf(old).whole, old);
    }
    for (const fresh of news) {
      if (!this.pairs.has(fresh)) addUnder(newsOf, fingerprintOf(fresh).whole, fresh);
    }
    for (const fresh of news.toReversed()) {
      if (this.pairs.has(fresh)) continue;
      const { whole } = fingerprintOf(fresh);
      const equals = oldsOf.get(whole) ?? [];
      if (!isClear(equals.length, newsOf.get(whole)!.length)) continue;
      while (equals.length > 0 && this.#taken.has(equals.at(-1)!)) equals.pop();
      if (equals.length > 0) this.#pairWhole(equals.at(-1)!, fresh);
    }
  }

  #pairWhole(oldRoot: Signal, newRoot: Signal): void {
    const pending: Pair[] = [[oldRoot, newRoot]];
    for (const [old, fresh] of pending) {
      if (!this.#isFree(old, fresh)) continue;
      this.#pair(old, fresh);
      const oldInputs = bodyInputs(old);
      bodyInputs(fresh).forEach((input, place) => pending.push([oldInputs[place], input]));
    }
  }

  /** Pairs what stands in one role: two chains of effects, and then the mixes or sources that they end in. */
  #align(oldTop: Signal, newTop: Signal): void {
    if (isEqual(oldTop, newTop) && this.#isFree(oldTop, newTop)) {
      return this.#pairWhole(oldTop, newTop);
    }
    const olds = chainFrom(oldTop, (signal) => this.#taken.has(signal));
    const news = chainFrom(newTop, (signal) => this.pairs.has(signal));
    const [oldEnd, newEnd] = [olds.at(-1), news.at(-1)];
    const [oldWraps, newWraps] = [wraps(oldEnd, newEnd), wraps(newEnd, oldEnd)];
    const places = commonOrder(
      oldWraps ? olds.slice(0, -1) : olds,
      newWraps ? news.slice(0, -1) : news,
    );
    this.#notePassed(olds, news, places);
    for (const [i, j] of places) this.#pairInRole(olds[i], news[j]);

    const [lastOld, lastNew] = places.at(-1) ?? [-1, -1];
    const old = lastOld < 0 ? oldTop : mainInput(olds[lastOld]);
    const fresh = lastNew < 0 ? newTop : mainInput(news[lastNew]);
    if (!old || !fresh) return;
    // On one side a mix may have been put around what the other has.
    const oldIsMix = oldEnd && isMix(oldEnd) && !this.#taken.has(oldEnd);
    const newIsMix = newEnd && isMix(newEnd) && !this.pairs.has(newEnd);
    if (newIsMix && !oldWraps) this.#alignTerms([old], termsOf(newEnd, this.pairs));
    else if (oldIsMix) this.#alignTerms(termsOf(oldEnd, this.#taken), [fresh]);
    else if (places.length > 0) this.#roles.push([old, fresh]);
  }

  /** A node of one kind that is left over on both sides has moved, past those that lie between. */
  #notePassed(
    olds: readonly Signal[],
    news: readonly Signal[],
    places: readonly [number, number][],
  ): void {
    news.forEach((fresh, to) => {
      if (places.some(([, j]) => j === to) || !mainInput(fresh)) return;
      const isLeft = (old: Signal, from: number): boolean =>
        kindOf(old) === kindOf(fresh) && !places.some(([i]) => i === from);
      const from = olds.findIndex(isLeft);
      for (const [i, j] of from < 0 ? [] : places) {
        if (i < from !== j < to) this.#passed.add(news[j]);
      }
    });
  }

  #pairInRole(old: Signal, fresh: Signal): void {
    if (isMix(fresh)) return this.#alignMixes(old, fresh);
    this.#pair(old, fresh);
    const main = mainInput(fresh);
    const [oldInputs, newInputs] = [old, fresh].map((signal): readonly unknown[] =>
      hasNotes(signal) ? bodyInputs(signal) : signal.node.inputs,
    );
    newInputs.forEach((input, place) => {
      const before = oldInputs[place];
      if (input instanceof Signal && before instanceof Signal && input !== main) {
        this.#roles.push([before, input]);
      }
    });
  }

  #alignMixes(old: Signal, fresh: Signal): void {
    const terms = [termsOf(old, this.#taken), termsOf(fresh, this.pairs)] as const;
    this.#pair(old, fresh);
    this.#alignTerms(...terms);
  }

  #alignTerms(olds: readonly Signal[], news: readonly Signal[]): void {
    for (const [old, fresh] of matchEvents(olds.map(asEvent), news.map(asEvent))) {
      this.#roles.push([old.signal, fresh.signal]);
    }
  }
}

/** The terms of a mix that are not paired, through any mixes within it. */
function termsOf(mix: Signal, paired: Pick<Set<Signal>, 'has'>): Signal[] {
  const terms = new Set([mix]);
  for (const term of terms) {
    if (isMix(term) && !paired.has(term)) for (const inner of audioInputs(term)) terms.add(inner);
  }
  return [...terms].filter((term) => !paired.has(term) && !isMix(term));
}

/** Whether one mix has, behind some effect, a mix that is more like the other than it is itself. */
function wraps(outer: Signal | undefined, other: Signal | undefined): boolean {
  if (!outer || !other || !isMix(outer) || !isMix(other) || outer.height <= other.height) {
    return false;
  }
  const mixesIn = (signal: Signal): Signal[] =>
    bodyOf(signal).filter((each) => isMix(each) && each.name === other.name);
  if (outer.name === other.name && mixesIn(outer).length <= mixesIn(other).length) return false;
  const inner = [...new Set(termsOf(outer, new Set()).flatMap(mixesIn))];
  if (inner.length === 0 || outer.name !== other.name) return inner.length > 0;
  const together = (signal: Signal): ScoreEvent => ({ time: 0, signal });
  const [best] = matchEvents([outer, ...inner].map(together), [together(other)]);
  return best !== undefined && best[0].signal !== outer;
}

/** From an output towards its source, up to a node that is paired, a mix or a score. */
function chainFrom(top: Signal, isPaired: (signal: Signal) => boolean): Signal[] {
  const chain: Signal[] = [];
  for (
    let signal: Signal | undefined = top;
    signal && !isPaired(signal);
    signal = mainInput(signal)
  ) {
    if (chain.push(signal) === LONGEST_CHAIN) break;
  }
  return chain;
}

function compare(old: Signal, fresh: Signal): Diff {
  const [olds, news] = [bodyOf(old), bodyOf(fresh)];
  const { pairs } = new Pairing(old, fresh, olds, news);
  const [oldOnes, newOnes] = [olds, news].map((signals) => signals.filter(isDistinctive));
  const kindsOf = (signals: readonly Signal[]): string =>
    [...new Set(signals.map(kindOf))].sort().join();
  const isKept = (signal: Signal): boolean => {
    const before = pairs.get(signal);
    return before !== undefined && fingerprintOf(before).own === fingerprintOf(signal).own;
  };
  const kept = newOnes.filter(isKept).length;
  const isHalfKept = kept > 0 && 2 * kept >= Math.min(oldOnes.length, newOnes.length);
  const keepsNotes = newOnes.some((signal) => hasNotes(signal) && pairs.has(signal));
  return {
    pairs,
    isHalfKept,
    isSameSound: isHalfKept || keepsNotes || kindsOf(oldOnes) === kindsOf(newOnes),
  };
}

const known = new WeakMap<Signal, WeakMap<Signal, Diff>>();

/** It compares two bodies. The notes of their scores are compared each by itself. */
export function diff(old: Signal, fresh: Signal): Diff {
  if (!known.has(fresh)) known.set(fresh, new WeakMap());
  const diffs = known.get(fresh)!;
  if (!diffs.has(old)) diffs.set(old, compare(old, fresh));
  return diffs.get(old)!;
}
