// Block sizes, NaN and denormals, for the sources and the editing and routing nodes that have state.
import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import {
  impulse,
  largestError,
  peakOf,
  RATES,
  samplesOf,
  withWarnings,
} from '../../support/signals.js';

const glide = w.grow(100, 0.05, 3000);
const hiss = w.noise(0.5).trim(0, 0.05);

const GRAPHS = {
  oscillators: w.mix(
    [w.saw, w.tri, w.sq, w.phasor, w.cycles].flatMap((wave) => [wave(glide), wave(333)]),
    w.sinosc(1, glide, { pm: hiss }),
    w.pulse(glide, hiss.add(0.5)),
    w.wavetable([0, 1, 0.5, -1, 0], 1, glide),
    w.sinusoid(0.03, glide),
    w.squareWave(0.04, glide),
  ),
  noises: w.mix(['white', 'pink', 'brown'].map((color) => w.noise(1, { color }))),
  envelopes: w.mix(
    w.adsr(1, 0.01, { decay: 0.01, release: 0.002 }),
    w.adsr(1, w.squareWave(0.04, 70), { release: 0.002 }),
    w.envelope(0, [w.line, 0.0123, 1], [w.grow, 0.0234, 0.1]).hold(),
    w.segmentedLinear(1, 0, 0.0111, 1, 0.0222, 0),
    w.decay(0.002),
  ),
  edits: w.append(
    hiss.protect().trim(0.0123, 0.03).normalize().fadeIn(0.005),
    hiss.trim(0.04).reverse().timeshift(0.0033).fadeOut(0.005),
    w.fnSound(0.01, 1, (_, t) => t),
  ),
  routing: w
    .feedback((y) => y.delay(glide.div(1e6)).gain(0.5).add(hiss))
    .pan(hiss)
    .crossfeed(hiss)
    .mono(hiss),
};

/** Nodes with state, each with the place where a bad sample can get in. */
const STATEFUL = {
  sinosc: (x) => w.sinosc(1, x.add(220), { pm: x }),
  saw: (x) => w.saw(x.add(220)),
  tri: (x) => w.tri(x.add(220)),
  pulse: (x) => w.pulse(x.add(220), x.add(0.5)),
  wavetable: (x) => w.wavetable([0, 1, 0, -1], 1, x.add(220)),
  noise: (x) => w.noise(x.add(4), { color: 'pink' }),
  adsr: (x) => w.adsr(x.add(1), x.add(1)),
  protect: (x) => w.sinosc(1, 220).add(x).protect(),
  delay: (x) => w.sinosc(1, 220).add(x).delay(0.01),
  feedback: (x) => w.feedback((y) => y.gain(0.5).add(x.add(1))),
};

describe.each(RATES)('at %i Hz', (sampleRate) => {
  test.each(Object.entries(GRAPHS))('%s are the same at any block size', (_, graph) => {
    const [first, ...others] = [1, 64, 509, 4096].map((blockSize) =>
      samplesOf(graph, { sampleRate, blockSize, duration: 0.06 }),
    );
    expect(peakOf(first)).toBeGreaterThan(0.1);
    for (const other of others) expect(largestError(other, first)).toBeLessThan(1e-6);
  });

  test.each(Object.entries(STATEFUL))('%s sounds again within 0.1 s of a NaN', (name, build) => {
    const spoiled = w.fnSound(1, 1, (_, t) => (Math.round(t * sampleRate) === 100 ? NaN : 0));
    const { result, warnings } = withWarnings(() =>
      samplesOf(build(spoiled), { sampleRate, duration: 0.15 }),
    );
    const later = peakOf(result.subarray(100 + 0.1 * sampleRate));
    expect(later).toBeGreaterThan(0.5);
    expect(later).toBeLessThan(Infinity);
    // The others keep their state out of a NaN's reach, and have nothing to reset.
    const resets = ['protect', 'delay', 'feedback'].includes(name);
    expect(warnings).toEqual(resets ? [expect.stringContaining(name)] : []);
  });

  test.each([
    ['protect', (s) => s.protect({ cutoff: 200, q: 2 })],
    ['feedback', (s) => w.feedback((y) => y.gain(0.95).add(s))],
    ['delay in a loop', (s) => w.feedback((y) => y.delay(0.00123).gain(0.7).add(s))],
    ['a gated adsr', (s) => w.adsr(1, s, { attack: 0, release: 0.01 })],
  ])('the tail of %s reaches exactly 0', (_, build) => {
    const samples = samplesOf(build(impulse(sampleRate / 2, sampleRate)), { duration: 0.5 });
    expect(peakOf(samples)).toBeGreaterThan(0);
    expect(peakOf(samples.subarray(0.4 * sampleRate))).toBe(0);
  });
});
