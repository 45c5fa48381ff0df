import { bytesOf } from '../emit/assemble.js';
import type { Signal } from '../signal.js';
import type { Part, Playable, Program, Shape } from './plan.js';
import { Planner } from './planner.js';

/** A whole graph, planned and compiled in advance. It survives `postMessage`. */
export interface Bundle {
  readonly sampleRate: number;
  readonly root: Playable;
  readonly parts: readonly Part[];
  readonly blockSettings: readonly unknown[];
  readonly results: Map<object, unknown>;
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
  const blockSettings: unknown[] = [];
  planner.watchBlocks((settings) => blockSettings.push(settings));
  return { sampleRate, root, parts, blockSettings, results: new Map() };
}

/** The same bundle with bytes for modules, which Chromium cannot post to an AudioWorklet. */
export function withBytes(bundled: Bundle): Bundle {
  const shapes = new Map<Shape, Shape>();
  const convert = (shape: Shape): Shape => {
    if (!shapes.has(shape)) shapes.set(shape, { ...shape, module: bytesOf(shape.module) });
    return shapes.get(shape)!;
  };
  const parts = bundled.parts.map((part) => {
    if (part.kind === 'score') return part;
    const steps = part.steps.map((step) =>
      step.kind === 'kernel' ? { ...step, shape: convert(step.shape) } : step,
    );
    return { ...part, steps };
  });
  return { ...bundled, parts };
}

/** A program as it is handed over: itself on one thread, and bundled between two. */
export type Cargo = Program | Bundle;

export function unbundle(cargo: Cargo): Program {
  if (!('parts' in cargo)) return cargo;
  const { sampleRate, root, parts, blockSettings, results } = cargo;
  return {
    sampleRate,
    root,
    results,
    resolve: (place) => parts[place as number],
    watchBlocks: (watcher) => blockSettings.forEach((settings) => watcher(settings)),
  };
}
