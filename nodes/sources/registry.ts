import {
  checkOne,
  DEFAULT_SAMPLE_RATE,
  is,
  show,
  Signal,
  suggest,
  times,
} from '../../graph/index.js';
import { Planner } from '../../graph/plan/planner.js';
import { openStream } from '../../graph/run/open.js';
import { readAll } from './input-recording.js';
import { materialOf, type Material, type SampleSource } from './material.js';
import type { SampleOptions } from './sample.js';
import type { Samples } from './samples.js';
import { selectionOf } from './selection.js';

/** Something to play, and how. */
export interface Clip {
  readonly material: Material;
  readonly options: SampleOptions;
}

const registry = new Map<string, Clip>();

/** What each result of `sample` was made from, so that registering it keeps its settings. */
export const clipsOfSamples = new WeakMap<Signal, Clip>();

/**
 * Gives a name to a sample or a table, for `sample(name)`, `convolve(s, name)` and
 * `wavetable(name, …)`. A result of `sample` keeps its settings, and each use starts afresh.
 * Registering a name again replaces it, and leaves alone the signals that were built before.
 *
 * @param sampleOrTable A result of `sample`, or anything that `sample` takes.
 * @example
 * register('buzz', sample(saw(100).trim(0, 0.01), { looping: true }));
 * sample('buzz', { rate: 1.5 }).gain(0.3);
 */
export function register(name: string, sampleOrTable: SampleSource): void {
  const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';
  checkOne('register', 'name', name, is.kind('a string that is not empty', isName));
  registry.set(name, originalClipOf('register', 'sampleOrTable', sampleOrTable));
}

/** Like `clipOf`, but a result of `sample` stands for what it was made from. */
export function originalClipOf(caller: string, name: string, source: unknown): Clip {
  const made = source instanceof Signal ? clipsOfSamples.get(source) : undefined;
  return made ?? clipOf(caller, name, source);
}

/** Checks the argument `name` of `caller`. A registered name comes before a file of that name. */
export function clipOf(caller: string, name: string, source: unknown): Clip {
  const registered = typeof source === 'string' ? registry.get(source) : undefined;
  return registered ?? { material: materialOf(caller, name, source, registry.keys()), options: {} };
}

const cycles = new WeakMap<Clip, Float32Array>();

/**
 * What is registered under a name, as one cycle for a wavetable: the mean of its selection's
 * channels. It is the same array each time, which must not be changed.
 */
export function registeredTable(caller: string, name: string): Float32Array {
  const clip = registry.get(name);
  if (!clip) {
    const hint = registry.size > 0 ? suggest(name, [...registry.keys()]) : 'Call register first';
    throw new RangeError(`${caller}: no table is registered as ${show(name)}. ${hint}`);
  }
  if (!cycles.has(clip)) cycles.set(clip, cycleOf(clip));
  return cycles.get(clip)!;
}

function cycleOf({ material, options }: Clip): Float32Array {
  const samples = material instanceof Signal ? rendered(material) : material;
  const { channels, sampleRate } = samples;
  const { start, end } = selectionOf(channels[0].length, options.sampleRate ?? sampleRate, options);
  const meanAt = (frame: number): number =>
    channels.reduce((total, channel) => total + channel[start + frame], 0) / channels.length;
  return Float32Array.from(times(end - start, meanAt));
}

function rendered(signal: Signal): Samples {
  const sampleRate = signal.preferredRate || DEFAULT_SAMPLE_RATE;
  return { sampleRate, channels: readAll(openStream(new Planner(signal, sampleRate))) };
}
