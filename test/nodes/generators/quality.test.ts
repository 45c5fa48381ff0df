import { describe, expect, test } from 'vitest';
import { line, map, noise, sinosc, wavetable } from 'wavegraph';
import { aliasing } from '../../../src/analysis/index.js';
import { RATE, RATES } from '../../support/signals.js';
import {
  noiseAndDistortionDb,
  OSCILLATORS,
  renderFrames,
  sinePurityDb,
  steadyNote,
  sweepSplatterDb,
} from '../../support/sound-quality.js';

const notesAt = (sampleRate) => [443, 2003, 4999].filter((freq) => freq < sampleRate / 2);

describe.each(Object.entries(OSCILLATORS))('%s', (_, oscillator) => {
  test.each(RATES)('has no aliases, and true harmonics, at %i Hz', (sampleRate) => {
    // 14 kHz, or the share of a lower rate that it is of 44.1 kHz.
    const topHz = 14_000 * Math.min(1, sampleRate / 44_100);
    for (const freq of [41.3, ...notesAt(sampleRate)]) {
      const { aliasingDb, levelErrorDb } = steadyNote(oscillator, freq, sampleRate, topHz);
      expect(aliasingDb).toBeLessThan(-100);
      expect(levelErrorDb).toBeLessThan(0.5);
    }
  });

  test('has no step in a sweep', () => {
    expect(sweepSplatterDb(oscillator.play)).toBeLessThan(-100);
  });
});

test('the sweep measurement hears a sawtooth that drops its harmonics at once', () => {
  const abrupt = (freq) => {
    let angle = 0;
    return map((hz) => {
      let total = 0;
      for (let h = 1; h * hz < 20_000; h++) total += Math.sin(h * angle) / h;
      angle += (2 * Math.PI * hz) / RATE;
      return total;
    }, freq);
  };
  expect(sweepSplatterDb(abrupt)).toBeGreaterThan(-80);
});

test('a wavetable of white noise, the hardest there is, has no aliases', () => {
  const table = renderFrames(noise(), RATE, 600);
  for (const freq of [31.7, 101, 443, 4999]) {
    const samples = renderFrames(wavetable(table, 1, freq), RATE, 65_536);
    expect(aliasing(samples, RATE, freq)).toBeLessThan(-100);
  }
});

test.each(RATES)('sinosc is pure at %i Hz, at a fixed frequency or a signal', (sampleRate) => {
  for (const freq of notesAt(sampleRate)) expect(sinePurityDb(freq, sampleRate)).toBeLessThan(-120);
  const steered = renderFrames(sinosc(1, line(997, 60, 997)), sampleRate, 65_536);
  expect(noiseAndDistortionDb(steered, sampleRate, 997)).toBeLessThan(-120);
});
