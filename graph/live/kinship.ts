// Tells an edit of a sound, which carries on, from another sound, which starts at its beginning.
import { digest } from '../hash.js';
import { collect } from '../plan/collect.js';
import { survey } from '../plan/survey.js';
import type { Signal } from '../signal.js';

/** What a graph is like, whatever its numbers are. */
export interface Traits {
  /** A digest of the kinds of node that it is made of. */
  readonly allKinds: string;
  /** The kinds of node that run all the time, rather than in notes. */
  readonly steadyKinds: readonly string[];
  /** Whether it loops, or places several things in time. */
  readonly hasRhythm: boolean;
  readonly isEndless: boolean;
}

function kindsOf(signals: readonly Signal[]): string[] {
  const working = signals.filter(({ node }) => node.kind === 'kernel' || node.kind === 'block');
  return [...new Set(working.map(({ name }) => name))].sort();
}

/** Arithmetic is in nearly every graph, and says nothing about kinship. */
function remembers({ node }: Signal): boolean {
  if (node.kind !== 'kernel') return true;
  const { cells, lines, ops } = node.kernel;
  return cells.length + lines.length > 0 || ops.some(({ code }) => code === 'phase');
}

export function traitsOf(signal: Signal): Traits {
  const signals = survey(signal);
  return {
    allKinds: digest(kindsOf(signals).join()),
    steadyKinds: kindsOf(collect(signal).signals.filter(remembers)),
    hasRhythm: signals.some(
      ({ node }) =>
        node.kind === 'score' && (node.repeat || node.lazyEvents || node.events.length > 1),
    ),
    isEndless: signal.duration === Infinity,
  };
}

export function isEditOf(old: Traits, next: Traits): boolean {
  if (old.allKinds === next.allKinds && old.hasRhythm === next.hasRhythm) return true;
  if (!next.isEndless) return false;
  return (
    (old.hasRhythm && next.hasRhythm) ||
    next.steadyKinds.some((kind) => old.steadyKinds.includes(kind))
  );
}
