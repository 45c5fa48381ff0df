import { describe, expect, it } from 'vitest';
import { generateMelody, noteToFreq, render, waveforms } from 'wavegraph';
import { largestError, peakOf, RATE, samplesOf } from '../../support/signals.js';

const TAU = 2 * Math.PI;
const sine = (freq, t) => Math.sin(TAU * freq * t);
/** Rises from 0 at `start` to 1, `seconds` later. */
const ramp = (t, start, seconds) => Math.max(0, Math.min(1, (t - start) / seconds));
const errorOf = (melody, formula) => largestError(samplesOf(melody), (n) => formula(n / RATE));
const BARE = { portamentoTime: 0, endPauseMult: 0 };
/** A few roundings of float32. */
const EXACT = 1e-6;

/** The amplitude at a whole number of Hz, in one second of samples. */
function amplitudeAt(samples, freq) {
  const along = (wave) => samples.reduce((sum, x, n) => sum + x * wave((TAU * freq * n) / RATE), 0);
  return (2 * Math.hypot(along(Math.sin), along(Math.cos))) / RATE;
}

describe('generateMelody', () => {
  it('crossfades neighbours from the beat on, and fades beside a pause or an end', () => {
    const melody = generateMelody(['A4', ['A5', 0.5, 0.25], '--', ['A3', 2]], 120);
    expect(melody.duration).toBeCloseTo((4.5 + 0.2) * 0.5, 12);
    const expected = (t) =>
      sine(440, t) * (ramp(t, 0, 0.05) - ramp(t, 0.5, 0.05)) +
      sine(880, t - 0.5) * (ramp(t, 0.5, 0.05) - ramp(t, 0.7, 0.05)) * 0.25 +
      sine(220, t - 1.25) * (ramp(t, 1.25, 0.05) - ramp(t, 2.2, 0.05));
    expect(errorOf(melody, expected)).toBeLessThan(EXACT);
  });

  it('caps a crossfade at half the shorter note', () => {
    const melody = generateMelody(['A4', ['A5', 0.2]], 60, { portamentoTime: 0.3 });
    const expected = (t) =>
      sine(440, t) * (ramp(t, 0, 0.3) - ramp(t, 1, 0.1)) +
      sine(880, t - 1) * (ramp(t, 1, 0.1) - ramp(t, 1.1, 0.1));
    expect(errorOf(melody, expected)).toBeLessThan(EXACT);
  });

  it('stays on the beat grid, with no gap or overlap, when beats fall between frames', () => {
    const beatFrames = (RATE * 60) / 4001;
    const notes = Array.from({ length: 500 }, (_, k) => ['A4', 1, k % 2 ? 1 : 0.5]);
    const samples = samplesOf(generateMelody(notes, 4001, BARE));
    const expected = notes.flatMap(([, , loudness], k) => {
      const length = Math.round((k + 1) * beatFrames) - Math.round(k * beatFrames);
      return Array.from({ length }, (_, n) => loudness * sine(440, n / RATE));
    });
    expect(largestError(samples, expected)).toBeLessThan(EXACT);
  });

  it('is click-free, and never louder than its loudest note', () => {
    const samples = samplesOf(generateMelody(['A3', 'G3', '-', 'F3', ['E3', 0.3], 'A3'], 173));
    expect(largestError(samples.subarray(1), samples.subarray(0, -1))).toBeLessThan(0.035);
    expect(peakOf(samples)).toBeLessThan(1 + EXACT);
  });

  it('adds the end pause only after a note', () => {
    for (const pause of ['--', '-', ' ', ['--', 1]]) {
      expect(generateMelody(['C4', pause], 60).duration).toBe(2);
    }
    expect(generateMelody(['C4'], 60, { endPauseMult: 1.5 }).duration).toBe(2.5);
    expect(generateMelody([], 60).duration).toBe(0);
    expect(peakOf(samplesOf(generateMelody(['--'], 600, { decayFunc: () => 1 })))).toBe(0);
  });

  it('divides harmonic weights by their sum', () => {
    const melody = generateMelody(['A4'], 240, { ...BARE, waveform: [2, 0, 1, 1] });
    const expected = (t) => (2 * sine(440, t) + sine(1320, t) + sine(1760, t)) / 4;
    expect(errorOf(melody, expected)).toBeLessThan(1e-4);
  });

  it('gives a waveform its phase in radians', () => {
    const waveform = (phase) => 0.25 + Math.cos(phase) ** 3;
    const melody = generateMelody(['A4'], 240, { ...BARE, waveform });
    expect(errorOf(melody, (t) => waveform(TAU * 440 * t))).toBeLessThan(1e-4);
  });

  it('band-limits a waveform that jumps', () => {
    const samples = samplesOf(generateMelody(['A6'], 60, { ...BARE, waveform: waveforms.square }));
    for (const k of [1, 3, 5]) {
      expect(amplitudeAt(samples, 1760 * k)).toBeCloseTo(4 / Math.PI / k, 2);
    }
    // Where the 15th and 25th harmonics would fold back, at −21 and −26 dB.
    for (const k of [15, 25]) expect(amplitudeAt(samples, RATE - 1760 * k)).toBeLessThan(1e-4);
  });

  it('scales each note by decayFunc, from its own start', () => {
    const melody = generateMelody([['A4', 1, 0.5], 'A5'], 120, {
      ...BARE,
      decayFunc: (t) => Math.exp(-9 * t),
    });
    const note = (freq, t) => Math.exp(-9 * t) * sine(freq, t);
    const expected = (t) => (t < 0.5 ? 0.5 * note(440, t) : note(880, t - 0.5));
    expect(errorOf(melody, expected)).toBeLessThan(EXACT);
  });

  it('follows decayFunc through a crossfade', () => {
    const melody = generateMelody(['A4', ['A5', 1, 0]], 120, {
      portamentoTime: 0.2,
      decayFunc: (t) => 1 - t,
    });
    const expected = (t) => (1 - t) * sine(440, t) * (ramp(t, 0, 0.2) - ramp(t, 0.5, 0.2));
    expect(errorOf(melody, expected)).toBeLessThan(EXACT);
  });

  it('takes a decayFunc that has no value past the end of a note', () => {
    const melody = generateMelody(['A4', 'A5'], 60, { decayFunc: (t) => Math.sqrt(1 - t) });
    expect(peakOf(samplesOf(melody.trim(1.75)))).toBeCloseTo(0.5, 2);
  });

  it('prefers the sample rate that it is given', () => {
    expect(render(generateMelody(['C4'], 600)).sampleRate).toBe(RATE);
    expect(render(generateMelody(['C4'], 600, { sampleRate: 8000 })).length).toBe(960);
  });

  it.each([
    [/notes\[1\] must be a letter.*"H4"/, ['C4', 'H4'], 120],
    [/notes\[0\] must be/, [60], 120],
    [/the beats of notes\[0\]/, [['C4', 0]], 120],
    [/the loudness of notes\[0\]/, [['C4', 1, NaN]], 120],
    [/notes must be/, 'C4', 120],
    [/bpm must be/, ['C4'], 0],
    [/must not add up to 0/, ['C4'], 120, { waveform: [1, -1] }],
    [/waveform\(0\) must be a finite number/, ['C4'], 120, { waveform: Math.log }],
    [/decayFunc\(0\) must be a finite number/, ['C4'], 120, { decayFunc: () => {} }],
    [/portamentoTime/, ['C4'], 120, { portamento: 0.1 }],
  ])('refuses bad input: %s', (message, ...args) => {
    expect(() => generateMelody(...args)).toThrow(message);
  });
});

describe('noteToFreq', () => {
  const MIDI_NUMBERS = {
    A4: 69,
    'C#4': 61,
    db4: 61,
    'F♯3': 54,
    'B♭2': 46,
    'C-1': 0,
    bb3: 58,
    Cb4: 59,
  };
  it.each(Object.entries(MIDI_NUMBERS))('reads %s as MIDI note %d', (name, midi) => {
    expect(noteToFreq(name)).toBeCloseTo(440 * 2 ** ((midi - 69) / 12), 9);
  });

  it.each(['H4', 'C', '4', 'C#b4', 'C4.5', '', 60])('refuses %j', (name) => {
    expect(() => noteToFreq(name)).toThrow(/noteToFreq: name must be/);
  });
});

describe('waveforms', () => {
  const CYCLES = [0, 0.25, 0.29, 0.31, 0.75, 1.25, -0.25];
  it.each(
    Object.entries({
      sine: CYCLES.map((t) => sine(1, t)),
      square: [1, 1, 1, 1, -1, 1, -1],
      saw: [-1, -0.5, -0.42, -0.38, 0.5, -0.5, 0.5],
      triangle: [-1, 0, 0.16, 0.24, 0, 0, 0],
      pulse: [1, 1, 1, -1, -1, 1, -1],
      softSquare: CYCLES.map((t) => Math.tanh(5 * sine(1, t))),
    }),
  )('%s has its shape, and wraps its phase', (name, expected) => {
    const values = CYCLES.map((t) => waveforms[name](TAU * t));
    expect(largestError(values, expected)).toBeLessThan(1e-12);
  });
});
