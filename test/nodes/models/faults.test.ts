// What must hold for every model and spectral effect, at every rate.
import { describe, expect, it } from 'vitest';
import * as w from 'wavegraph';
import type { Signal } from 'wavegraph';
import { whiteNoise } from '../../analysis/signals.js';
import { impulse, largestError, peakOf, samplesOf, withWarnings } from '../../support/signals.js';
import { RATES } from './support.js';

const wobble = (centre: number) => w.sinosc(0.2 * centre, 7).add(centre);

const EFFECTS: Record<string, (s: Signal) => Signal> = {
  basicVocoder: (s) => s.basicVocoder(wobble(440), 3, 300, { bwFactor: 1 }),
  comb: (s) => s.comb(wobble(880), { gain: 0.5 }),
  convolve: (s) => s.convolve(whiteNoise(300), { mix: 0.5 }),
  pitchShift: (s) => s.pitchShift(wobble(3)),
  'pitchShift by a number': (s) => s.pitchShift(3),
  'speed by a number': (s) => s.speed(0.9),
  timeStretch: (s) => s.timeStretch(wobble(1.1)),
  speed: (s) => s.speed(wobble(0.9)),
};
/** Each takes a pitch in Hz. */
const GENERATORS: Record<string, (pitch: Signal) => Signal> = {
  additive: (pitch) => w.additive(pitch, [0.5, 0.3]),
  fm: (pitch) => w.fm(pitch, pitch, 100),
  ising2: (pitch) => w.ising2(220, pitch.gain(1 / 440), 0.5, 0.3, 0.2, 0.4),
  pluck: (pitch) => w.pluck(pitch),
  tone: (pitch) => w.tone(0.4, pitch, 1),
  sample: (pitch) => w.sample(whiteNoise(99), { looping: true, rate: pitch.gain(1 / 440) }),
};

function spoilt(sampleRate: number) {
  const samples = new Float32Array(300);
  samples[299] = NaN;
  return w.fromBuffer(samples, sampleRate);
}

describe.each(RATES)('at %i Hz', (sampleRate) => {
  const take = (signal: Signal, duration: number, blockSize?: number) =>
    samplesOf(signal, { sampleRate, duration, blockSize });

  it.each(Object.entries({ ...EFFECTS, ...GENERATORS }))(
    '%s is the same at every block size',
    (name, node) => {
      const signal = node(name in EFFECTS ? w.noise(0.5) : wobble(440));
      const [whole, ...others] = [4096, 509, 64, 1].map((size) =>
        take(signal, 1500 / sampleRate, size),
      );
      expect(peakOf(whole)).toBeGreaterThan(0.01);
      for (const other of others) expect(largestError(other, whole)).toBeLessThan(1e-6);
    },
  );

  it.each(Object.entries(EFFECTS))('%s recovers from a NaN, with one warning', (name, effect) => {
    const input = w.sinosc(0.5, 440).add(spoilt(sampleRate));
    const { result, warnings } = withWarnings(() => take(effect(input), 0.2));
    expect(warnings).toEqual([expect.stringContaining(name.split(' ')[0])]);
    const later = result.subarray(300 + 0.1 * sampleRate);
    expect(peakOf(later)).toBeGreaterThan(0.05);
    expect(peakOf(later)).toBeLessThan(20);
  });

  it.each(Object.entries(GENERATORS))('%s plays on after a NaN in its pitch', (_, generator) => {
    const { result } = withWarnings(() => take(generator(spoilt(sampleRate).add(440)), 0.2));
    const later = result.subarray(300 + 0.1 * sampleRate);
    expect(peakOf(later)).toBeGreaterThan(0.01);
    expect(peakOf(later)).toBeLessThan(2);
  });

  it.each(Object.entries(EFFECTS))('%s reaches exactly 0 after an impulse', (_, effect) => {
    const samples = take(effect(impulse(1, sampleRate).add(w.konst(0))), 1);
    expect(peakOf(samples)).toBeGreaterThan(1e-4);
    expect(peakOf(samples.subarray(-500))).toBe(0);
  });

  it('pluck reaches exactly 0', () => {
    expect(peakOf(take(w.pluck(440, { decay: 0.05, tail: 1 }), 1).subarray(-500))).toBe(0);
  });
});
