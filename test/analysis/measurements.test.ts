import { describe, expect, test } from 'vitest';
import { render, sinosc } from 'wavegraph';
import {
  aliasing,
  frequencyResponse,
  gainToDb,
  largestStep,
  pitch,
  rms,
  spectrum,
  thd,
} from '../../src/analysis/index.js';
import { centsBetween, sines, whiteNoise } from './signals.js';

const RATE = 48_000;
const POINTS = 65_536;
const harmonics = (hz: number, from: number, to: number, level: (k: number) => number) =>
  Array.from({ length: to - from + 1 }, (_, i) => [(from + i) * hz, level(from + i)]);

test('rms of whole periods of a sine is its amplitude over √2', () => {
  expect(rms(sines(4800, RATE, [100, 0.5]))).toBeCloseTo(0.5 / Math.SQRT2, 12);
});

test('largestStep finds a jump in either direction, and none in a constant', () => {
  expect(largestStep([0, 0.25, -0.5, 0])).toBe(0.75);
  expect(largestStep([1, 1, 1])).toBe(0);
});

describe('spectrum', () => {
  test('reads a tone 140 dB under another, both between bins', () => {
    const measured = spectrum(sines(POINTS, RATE, [1000.3], [1500.7, 1e-7]), RATE);
    expect(measured.amplitudeAt(1000.3)).toBeCloseTo(1, 9);
    expect(gainToDb(measured.amplitudeAt(1500.7))).toBeCloseTo(-140, 1);
  });

  test('a bin holds the amplitude of a tone on it, or of DC', () => {
    const samples = sines(1024, RATE, [3000, 0.5], [0, 0.25, Math.PI / 2]);
    const { amplitudes, frequencies, amplitudeAt } = spectrum(samples, RATE);
    expect(amplitudes[frequencies.indexOf(3000)]).toBeCloseTo(0.5, 7);
    expect(amplitudes[0]).toBeCloseTo(0.25, 7);
    expect(amplitudeAt(0)).toBeCloseTo(0.25, 7);
  });

  test.each([1000, 200_000])('keeps the level of a tone of %i frames', (frames) => {
    expect(spectrum(sines(frames, RATE, [5001, 0.3]), RATE).amplitudeAt(5001)).toBeCloseTo(0.3, 7);
  });

  test('half the band holds half the power of white noise, which is 1/3', () => {
    const { powerBetween } = spectrum(whiteNoise(200_000), RATE, { size: 1024 });
    expect(powerBetween(0, RATE / 4)).toBeCloseTo(1 / 6, 2);
  });
});

describe('pitch', () => {
  test.each([20, 55.5, 440, 4999, 15_001, 23_000])('of a %f Hz sine with an offset', (hz) => {
    const samples = sines(24_000, RATE, [hz, 0.1], [0, 0.5, 1]);
    expect(centsBetween(pitch(samples, RATE), hz)).toBeLessThan(0.01);
  });

  test.each([
    ['a saw', 443, harmonics(443, 1, 50, (k) => 1 / k)],
    ['a pulse train half-way between whole periods', 2341, harmonics(2341, 1, 10, () => 1)],
    ['a tone with no fundamental', 200, harmonics(200, 2, 5, () => 1)],
    ['a tone whose octave is louder', 200, harmonics(200, 1, 2, (k) => k * k)],
  ])('of ten periods of %s', (_, hz, partials) => {
    const samples = sines(Math.ceil((10 * RATE) / hz), RATE, ...partials);
    expect(centsBetween(pitch(samples, RATE), hz)).toBeLessThan(0.01);
  });

  test('of a short decaying note amid silence', () => {
    const samples = new Float64Array(3 * RATE);
    const note = sines(RATE, RATE, [330], [661, 0.5]).map((x, frame) => x * 0.9995 ** frame);
    samples.set(note, RATE);
    expect(centsBetween(pitch(samples, RATE), 330)).toBeLessThan(0.1);
  });

  test('of a sine in noise', () => {
    const noise = whiteNoise(RATE);
    const samples = sines(RATE, RATE, [440]).map((x, frame) => x + 0.2 * noise[frame]);
    expect(centsBetween(pitch(samples, RATE), 440)).toBeLessThan(0.1);
  });

  test('of three periods is within a cent', () => {
    expect(centsBetween(pitch(sines(1440, RATE, [101]), RATE), 101)).toBeLessThan(1);
  });

  test('of silence, DC or noise is an error', () => {
    for (const samples of [new Float32Array(999), Array(999).fill(0.1), whiteNoise(9999)]) {
      expect(() => pitch(samples, RATE)).toThrow('pitch: found none');
    }
  });
});

describe('thd and aliasing', () => {
  test('thd of x + x³/10 follows from sin³ = (3·sin x − sin 3x)/4', () => {
    const samples = sines(POINTS, RATE, [997]).map((x) => x + x ** 3 / 10);
    expect(thd(samples, RATE)).toBeCloseTo(gainToDb(0.025 / 1.075), 6);
  });

  test('each reads its own kind at −140 dB and ignores the other kind', () => {
    expect(thd(sines(POINTS, RATE, [997], [1994, 1e-7], [2500, 0.01]), RATE)).toBeCloseTo(-140, 1);
    // The window's own leakage, near −155 dB, adds up to 0.2 dB.
    const aliased = sines(POINTS, RATE, [997], [1994, 0.01], [2500, 1e-7]);
    expect(aliasing(aliased, RATE)).toBeCloseTo(-140, 0);
  });

  test('aliasing ignores DC and all above 20 kHz', () => {
    const samples = sines(POINTS, RATE, [443], [0, 1, 1], [21_000, 0.1]);
    expect(aliasing(samples, RATE, 443)).toBeLessThan(-150);
  });

  test('aliasing of a naive saw is that of its folded Fourier series', () => {
    const hz = 2003;
    let [on, off] = [0, 0];
    for (let k = 1; k < 20_000; k++) {
      const folded = Math.abs(k * hz - RATE * Math.round((k * hz) / RATE));
      if (folded < 20_000 && folded === k * hz) on += 1 / k ** 2;
      else if (folded < 20_000) off += 1 / k ** 2;
    }
    const saw = new Float64Array(POINTS).map((_, frame) => 2 * (((hz * frame) / RATE) % 1) - 1);
    expect(aliasing(saw, RATE, hz)).toBeCloseTo(10 * Math.log10(off / on), 1);
  });
});

test('frequencyResponse of a one-pole filter is 1/(1 − a·e^(−iω))', () => {
  const impulse = new Float64Array(5000).map((_, frame) => 0.99 ** frame);
  for (const { frequency, gain, phase } of frequencyResponse(impulse, RATE, [0, 20, 999, 24_000])) {
    const omega = (2 * Math.PI * frequency) / RATE;
    const [real, imaginary] = [1 - 0.99 * Math.cos(omega), 0.99 * Math.sin(omega)];
    expect(gain).toBeCloseTo(1 / Math.hypot(real, imaginary), 9);
    expect(phase).toBeCloseTo(-Math.atan2(imaginary, real), 9);
  }
});

test('what cannot be measured is an error that names the cause', () => {
  const tone = sines(1000, RATE, [440]);
  expect(() => rms([])).toThrow('rms: needs 1 or more samples');
  // Measured as it is, a signal would have no step at all, and pass any test for clicks.
  for (const whole of [sinosc(1, 440), render(sinosc(1, 440), { duration: 0.01 }), null]) {
    expect(() => largestStep(whole)).toThrow('such as render(s).getChannelData(0)');
  }
  expect(() => spectrum(tone, RATE, { sise: 512 })).toThrow('Did you mean "size"');
  expect(() => frequencyResponse([1], RATE, 1000)).toThrow('frequencies must be an array');
  expect(() => largestStep([0, NaN])).toThrow('frame 1 is NaN');
  expect(() => spectrum(tone, RATE, { size: 1000 })).toThrow('power of two');
  expect(() => pitch(tone, 0)).toThrow('sampleRate');
  expect(() => aliasing(tone, RATE, 440)).toThrow('with 1000 samples');
  expect(() => thd(new Float32Array(9999), RATE, 440)).toThrow('silent');
  expect(() => frequencyResponse([1], RATE, [30_000])).toThrow('from 0 to 24000 Hz');
});
