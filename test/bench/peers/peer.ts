import { resolve } from 'node:path';

export type Workload = 'additive' | 'poly' | 'strings' | 'chain';

/** Stands in for a figure where a peer is not installed, or cannot express the workload. */
export interface Missing {
  missing: string;
}

export interface Peer {
  name: string;
  nanosecondsPerFrame(workload: Workload): Promise<number | Missing>;
}

export const SAMPLE_RATE = 48000;
export const FRAMES = 10 * SAMPLE_RATE;
export const TIMED_RUNS = 5;

/** −80 dB. The quietest workload, `strings`, is near −44 dB. */
const SILENCE_RMS = 1e-4;

export function isMissing(value: unknown): value is Missing {
  return typeof value === 'object' && value !== null && 'missing' in value;
}

/** A path in this folder. The benchmark runs from a bundle, with the project's root as its cwd. */
export const peerPath = (...names: string[]) => resolve('test/bench/peers', ...names);

/** The least of five measurements, after one that warms up. */
export async function bestOfFive(measure: () => number | Promise<number>) {
  await measure();
  let best = Infinity;
  for (let run = 0; run < TIMED_RUNS; run++) best = Math.min(best, await measure());
  return best;
}

/** A peer that makes no sound, or blows up, has not done the work. */
export function assertSounds(label: string, rms: number) {
  if (!Number.isFinite(rms) || rms < SILENCE_RMS) {
    throw new Error(`${label} gave no usable sound: its RMS is ${rms}`);
  }
}

/** Times one render in nanoseconds a frame, and checks what it gave. */
export function timeRender(label: string, render: () => Float32Array) {
  const start = performance.now();
  const samples = render();
  const milliseconds = performance.now() - start;
  assertSounds(label, Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length));
  return (milliseconds * 1e6) / samples.length;
}
