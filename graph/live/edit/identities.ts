// The identity that each node of one version carries through the planner. A node that continues an
// old one takes its identity, and with that its state and its random numbers.
import { blockType } from '../../build/block.js';
import { addUnder } from '../../lists.js';
import { survey } from '../../plan/survey.js';
import { runsAlongside, type BlockNode, type ScoreEvent, type Signal } from '../../signal.js';
import { TRAIT } from '../../traits.js';
import { TRIGGER } from '../inputs/trigger.js';
import { diff } from './diff.js';
import { combine } from './fingerprint.js';
import { matchEvents, type Pair } from './match.js';
import { hasNotes } from './structure.js';

let idCount = 0;

function notesOf({ node }: Signal): readonly ScoreEvent[] {
  return node.kind === 'score'
    ? node.events.filter(({ signal }) => signal.duration < Infinity)
    : [];
}

const isPinned = ({ node }: Signal): boolean => node.kind === 'kernel' && node.seed !== undefined;

export class Identities {
  /** For a node that continues different old nodes in different notes, the identities of the others. */
  readonly aliases = new Map<number, number[]>();
  /** Those of its block nodes. */
  readonly setups = new Set<number>();
  readonly #ids = new WeakMap<Signal, number>();
  readonly #inherited = new Set<number>();
  #oldSetups: ReadonlySet<number> = new Set();
  readonly #serial = ++idCount;

  /** @param seeds All the versions of a sound share them, so an object that stays keeps its own. */
  constructor(readonly seeds = new WeakMap<Signal, number>()) {}

  idOf(signal: Signal): number {
    if (!this.#ids.has(signal)) this.#ids.set(signal, ++idCount);
    return this.#ids.get(signal)!;
  }

  /** Every identity that a node's state may be found under. */
  idsOf(signal: Signal): number[] {
    const id = this.idOf(signal);
    return [id, ...(this.aliases.get(id) ?? [])];
  }

  /** Every identity of an earlier version's that it has taken on so far. */
  get continued(): number[] {
    return [...this.#inherited, ...[...this.aliases.values()].flat()];
  }

  /** Whether it has an identity of an earlier version's. */
  continues(signal: Signal): boolean {
    return this.#inherited.has(this.idOf(signal)) || this.aliases.has(this.idOf(signal));
  }

  /** What a block node's processor was made for. Its inputs may change, unless it has read them whole. */
  setupOf(signal: Signal): number {
    const node = signal.node as BlockNode;
    const inputs = node.inputs.map((input, index) => {
      if (runsAlongside(node, index) || input.duration === Infinity) return input.channels;
      // A callback's text does not show whether it still gives the same.
      return input.traits & TRAIT.callback && blockType(node.type).seekable ? this.#serial : input;
    });
    const settings = node.type === TRIGGER ? undefined : node.settings;
    const setup = combine([this.idOf(signal), signal.channels, settings, ...inputs]);
    this.setups.add(setup);
    return setup;
  }

  /** Whether a block node can go on as it was, since nothing that it was made for has changed. */
  keepsSetup(signal: Signal): boolean {
    return this.#oldSetups.has(this.setupOf(signal));
  }

  /**
   * Takes in an event that a lazy score makes only as it plays, where no diff can see it. Equal parts
   * of the same event have the same identity in every version.
   */
  admit(signals: readonly Signal[], score: Signal, count: number): void {
    const taken = new Set<number>();
    for (const signal of signals) {
      if (this.#ids.has(signal)) continue;
      let id = -combine([this.idOf(score), count, signal]);
      while (taken.has(id)) id--;
      taken.add(id);
      this.#ids.set(signal, id);
    }
  }

  /** For a signal that stands in the place of one of this version's. */
  share(copy: Signal, original: Signal): void {
    this.#ids.set(copy, this.idOf(original));
    if (this.seeds.has(original)) this.seeds.set(copy, this.seeds.get(original)!);
  }

  /** Lets every node of a graph that was also in the version before keep its identity. */
  keep(old: Identities, root: Signal): void {
    for (const signal of survey(root)) if (old.#ids.has(signal)) this.#link(old, signal, signal);
  }

  /** Hands on the identities of one graph to its edit, and those of each note to the same note. */
  continue(old: Identities, oldRoot: Signal, newRoot: Signal): void {
    this.keep(old, newRoot);
    this.#oldSetups = old.setups;
    const pending: Pair[] = [[oldRoot, newRoot]];
    const compared = new Set<object>();
    for (const [before, after] of pending) {
      const changes = diff(before, after);
      if (compared.has(changes) || (after !== newRoot && !changes.isSameSound)) continue;
      compared.add(changes);
      for (const [fresh, stale] of changes.pairs) {
        this.#link(old, stale, fresh);
        if (fresh === stale || !hasNotes(fresh)) continue;
        for (const [a, b] of matchEvents(notesOf(stale), notesOf(fresh))) {
          pending.push([a.signal, b.signal]);
        }
      }
    }
  }

  #link(old: Identities, stale: Signal, fresh: Signal): void {
    const id = old.idOf(stale);
    if (!this.#ids.has(fresh) && !this.#inherited.has(id)) {
      this.#ids.set(fresh, id);
      this.#inherited.add(id);
    }
    if (!this.idsOf(fresh).includes(id)) addUnder(this.aliases, this.idOf(fresh), id);
    const takesSeed =
      this.seeds.has(stale) && !this.seeds.has(fresh) && !isPinned(stale) && !isPinned(fresh);
    if (takesSeed) this.seeds.set(fresh, this.seeds.get(stale)!);
  }
}
