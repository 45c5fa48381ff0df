// Plain float64 maths, for the effects' tests to compare with.
import { fromBuffer, noise } from 'wavegraph';
import { samplesOf } from '../../support/signals.js';

export const RATES = [8000, 44_100, 48_000, 96_000];
export const TURN = 2 * Math.PI;

export const toDb = (gain: number) => 20 * Math.log10(gain);
export const fromDb = (db: number) => 10 ** (db / 20);

/** A function of time, sampled. */
export const sampled = (rate: number, seconds: number, at: (t: number) => number) =>
  Float32Array.from({ length: Math.round(seconds * rate) }, (_, frame) => at(frame / rate));

/** The same as a signal, which makes the render take its rate. */
export const signalOf = (rate: number, seconds: number, at: (t: number) => number) =>
  fromBuffer(sampled(rate, seconds, at), rate);

export const sine =
  (hz: number, level = 1) =>
  (t: number) =>
    level * Math.sin(TURN * hz * t);

export const hiss = (sampleRate: number, duration: number, level = 1, seed = 1) =>
  samplesOf(noise(level, { seed }), { sampleRate, duration });

export const energy = (samples: Float32Array) => samples.reduce((sum, x) => sum + x * x, 0);
