import type { Signal } from '../signal.js';
import type { Part, Playable } from './plan.js';
import { Planner, type Program } from './planner.js';

/** A whole graph, planned and compiled in advance. It survives `postMessage`. */
export interface Bundle {
  readonly sampleRate: number;
  readonly root: Playable;
  readonly parts: readonly Part[];
}

/** Plans every part of a graph in which nothing `needsCaller`. */
export function bundle(signal: Signal, sampleRate: number, seed?: number): Bundle {
  const places = new Map<Signal, number>();
  const planner = new Planner(signal, sampleRate, seed, (part) => {
    if (!places.has(part)) places.set(part, places.size);
    return places.get(part)!;
  });
  const { root } = planner;
  // Planning a part names further ones, and a map's iterator goes on to those too.
  const parts = Array.from(places.keys(), (part) => planner.resolve(part));
  return { sampleRate, root, parts };
}

export function unbundle({ sampleRate, root, parts }: Bundle): Program {
  return { sampleRate, root, resolve: (place) => parts[place as number] };
}
