import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { checkInstrument, voiceOf } from '../../../nodes/instruments/voice.js';
import { largestError, peakOf, samplesOf } from '../../support/signals.js';

const sampleRate = 8000;
const voice = (instrument, note = {}) =>
  voiceOf('test', instrument, { midi: 69, duration: 0.5, ...note });
const hear = (signal, duration?) => samplesOf(signal, { sampleRate, duration });

test('an instrument is given the note, with every field of its source', () => {
  let given;
  voice((note) => (given = note).gate, { midi: 57, cutoff: 900 });
  expect(given).toMatchObject({ midi: 57, freq: 220, velocity: 1, duration: 0.5, cutoff: 900 });
  expect(given.gate.duration).toBe(Infinity);
  expect(largestError(hear(given.gate, 1), (n) => (n < 4000 ? 1 : 0))).toBe(0);
});

test('a voice that ends plays whole, scaled by its velocity', () => {
  const whole = voice(() => w.constant(2, 1, 1), { velocity: 0.25 });
  expect(whole.duration).toBe(2);
  expect(largestError(hear(whole), () => 0.25)).toBe(0);
});

test.each([
  ['known', {}, 0.51],
  ['not known', { duration: undefined, gate: w.line(1, 0.5, 1).add(w.konst(0)) }, Infinity],
])('an endless voice that ignores its gate fades in 10 ms, when its end is %s', (_, note, end) => {
  const plain = voice(() => w.konst(1), note);
  expect(plain.duration).toBe(end);
  const expected = (n) => Math.max(0, Math.min(1, (4080 - n) / 80));
  expect(largestError(hear(plain, 1), expected)).toBeLessThan(1e-6);
});

test('envelopes of a gate whose closing is known end with their release', () => {
  expect(voice(({ gate }) => w.noteEnvelope(gate, { release: 0.25 })).duration).toBe(0.75);
  const halving = voice(({ gate }) => w.adsr(1, gate, { release: 0.02 }));
  expect(halving.duration).toBeCloseTo(0.5 + (0.02 * 90) / (20 * Math.log10(2)), 9);
  expect(hear(halving)[4000 + 160]).toBeCloseTo(0.5, 5);
});

describe('an endless voice that uses its gate', () => {
  test('keeps its own release', () => {
    const slow = voice(({ gate }) => w.konst(1).gain(w.noteEnvelope(gate, { release: 1 })));
    expect(hear(slow, 2)[8000]).toBeCloseTo(0.35, 5);
  });

  test('is not computed once it has been silent for a second', () => {
    let calls = 0;
    hear(voice(({ gate }) => gate.map((x) => (calls++, x))));
    expect(calls).toBeGreaterThanOrEqual(1.5 * sampleRate);
    expect(calls).toBeLessThan(1.6 * sampleRate);
  });

  test('outlasts a shorter silence, and any silence while the key is down', () => {
    const echo = voice(({ gate }) => gate.add(gate.delay(1.4)));
    expect(hear(echo, 2)[1.5 * sampleRate]).toBe(1);
    const late = voice(({ gate }) => gate.delay(2), { duration: 3 });
    expect(hear(late, 3)[2.5 * sampleRate]).toBe(1);
  });

  test('is faded out 10 s after the gate closes, if it never falls silent', () => {
    const samples = hear(voice(({ gate }) => gate.add(1)));
    expect(samples.length).toBe(10.5 * sampleRate);
    expect(samples[10.3 * sampleRate]).toBe(1);
    expect(peakOf(samples.subarray(-8))).toBeLessThan(0.011);
  });
});

test('a wrong instrument is named', () => {
  expect(() => checkInstrument('notes', 'kyes')).toThrow(/"kyes". Did you mean "keys"/);
  expect(() => checkInstrument('notes', 'toString')).toThrow(RangeError);
  expect(() => checkInstrument('notes', w.saw(1))).toThrow(/instrument must be a function/);
  expect(() => voice(() => 3)).toThrow(/what the instrument returns must be a signal, not 3/);
  for (const ofFreq of [w.saw, w.pluck, (freq) => w.sinosc(0.2, freq)]) {
    expect(() => voice(ofFreq)).toThrow(/freq must be.*given the whole note.*\(\{ freq \}\) =>/);
  }
});
