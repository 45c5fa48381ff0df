import type { PartRef, Program } from '../plan/plan.js';

function haveSameSamples(a: Float32Array, b: Float32Array): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  return same === a.length && same === b.length;
}

/** Compares plain data of two programs by value, with all the parts that it names. */
export function sameness(first: Program, second: Program): (a: unknown, b: unknown) => boolean {
  const sameParts = new Map<PartRef, PartRef>();

  function isSamePart(a: PartRef, b: PartRef): boolean {
    if (sameParts.get(a) === b) return true;
    if (!isSame(first.resolve(a), second.resolve(b))) return false;
    sameParts.set(a, b);
    return true;
  }

  function isSame(a: unknown, b: unknown): boolean {
    if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
    if (a instanceof Float32Array && b instanceof Float32Array) {
      return a === b || haveSameSamples(a, b);
    }
    const entries = Object.entries(a);
    return (
      entries.length === Object.keys(b).length &&
      entries.every(([key, value]) => {
        const other = (b as Record<string, PartRef>)[key];
        // A shape's `key` already stands for its module.
        return key === 'part' ? isSamePart(value, other) : key === 'module' || isSame(value, other);
      })
    );
  }

  return isSame;
}
