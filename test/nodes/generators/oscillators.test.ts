import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { largestError, peakOf, RATE, RATES, samplesOf } from '../../support/signals.js';

const { PI, sin, cos, abs } = Math;
const TAU = 2 * PI;
const fraction = (x) => x - Math.floor(x);
/** A few steps of a 32-bit float near 1. */
const ROUNDING = 1e-6;

describe.each(RATES)('at %i Hz', (sampleRate) => {
  const play = (signal, duration = 0.05) => samplesOf(signal, { sampleRate, duration });
  const errorOf = (signal, formula) => largestError(play(signal), (n) => formula(n / sampleRate));

  test('sinosc is amp·sin(2π(phase + pm + freq·t))', () => {
    const modulated = w.sinosc(0.5, 440, { phase: 0.2, pm: w.sinosc(0.3, 70) });
    const formula = (t) => 0.5 * sin(TAU * (0.2 + 0.3 * sin(TAU * 70 * t) + 440 * t));
    expect(errorOf(modulated, formula)).toBeLessThan(ROUNDING);
    expect(errorOf(w.sinosc(1, -440), (t) => -sin(TAU * 440 * t))).toBeLessThan(ROUNDING);
  });

  test('sinosc integrates a frequency signal', () => {
    // Frame n has summed the frequencies of the frames before it. Each is rounded to 24 bits.
    const formula = (t) => sin(TAU * (200 * t + 4000 * t * (t - 1 / sampleRate)));
    expect(errorOf(w.sinosc(1, w.line(200, 0.1, 1000)), formula)).toBeLessThan(2e-5);
  });

  test('phasor and cycles are plain ramps', () => {
    const ramp = (t) => fraction(0.3 + 101.7 * t);
    expect(errorOf(w.phasor(101.7, 0.3), ramp)).toBeLessThan(ROUNDING);
    expect(errorOf(w.cycles(101.7), (t) => TAU * fraction(101.7 * t))).toBeLessThan(TAU * ROUNDING);
  });

  test('a ramp whose cycle is whole frames is back at 0 on the frame', () => {
    const period = sampleRate / 100;
    const samples = play(w.phasor(100), 1);
    expect(largestError(samples, (n) => (n % period) / period)).toBeLessThan(ROUNDING);
  });

  test('sinusoid is a full-scale sine', () => {
    expect(errorOf(w.sinusoid(1, 440), (t) => sin(TAU * 440 * t))).toBeLessThan(ROUNDING);
  });

  test('squareWave is exactly ±1, high first, with its edges on the frame', () => {
    const samples = samplesOf(w.squareWave(1, 50), { sampleRate });
    const half = sampleRate / 100;
    expect(samples.length).toBe(sampleRate);
    expect(largestError(samples, (n) => (Math.floor(n / half) % 2 === 0 ? 1 : -1))).toBe(0);
  });

  test.each([
    ['saw', w.saw(20, 0.1), [0], (p) => 2 * p - 1],
    ['tri', w.tri(20, 0.1), [0, 0.5], (p) => 1 - abs(4 * p - 2)],
    ['sq', w.sq(20, 0.1), [0, 0.5], (p) => (p < 0.5 ? 1 : -1)],
    ['pulse', w.pulse(20, 0.25).trim(0.005), [0, 0.25], (p) => (p < 0.25 ? 1 : -1)],
  ])('%s is the ideal wave, away from its edges', (_, signal, edges, ideal) => {
    const gaps = play(signal).map((sample, n) => {
      const phase = fraction(0.1 + (20 * n) / sampleRate);
      const framesToEdge = (edge) => (abs(fraction(phase - edge + 0.5) - 0.5) * sampleRate) / 20;
      // The band-limiting filter reaches 32 frames each way, and leaves 95 dB less beyond.
      return edges.some((edge) => framesToEdge(edge) < 33) ? 0 : sample - ideal(phase);
    });
    expect(peakOf(gaps)).toBeLessThan(1e-4);
  });

  test.each([4, 7, 600])('a wavetable of %i samples is the curve through them', (length) => {
    const curve = (p) => 0.1 + sin(TAU * p + 1) + 0.5 * cos(2 * TAU * p);
    const table = Array.from({ length }, (_, i) => curve(i / length));
    // The cubics are chosen for −115 dB, and peak at three times their deviation.
    expect(errorOf(w.wavetable(table, 0.5, 310), (t) => 0.5 * curve(310 * t))).toBeLessThan(1e-5);
  });

  const wild = w.append(
    [0, -440, 1e-30, -1e9, 1e38, sampleRate / 2, sampleRate, 1.7 * sampleRate].map((freq) =>
      w.constant(0.01, 1, freq),
    ),
    w.noise(2 * sampleRate).trim(0, 0.05),
    w.line(-sampleRate, 0.1, sampleRate),
  );
  // With only its fundamental left, a square wave peaks at 4/π.
  test.each([
    ['sinosc', (freq) => w.sinosc(1, freq), 1],
    ['sinusoid', (freq) => w.sinusoid(1, freq), 1],
    ['squareWave', (freq) => w.squareWave(1, freq), 1],
    ['phasor', w.phasor, 1],
    ['cycles', w.cycles, TAU],
    ['saw', w.saw, 1.18],
    ['tri', w.tri, 1],
    ['sq', w.sq, 4 / PI],
    ['pulse', w.pulse, 4 / PI],
    ['wavetable', (freq) => w.wavetable([0, 1, 0, -1], 1, freq), 1],
  ])('%s stays within its peak at any frequency', (_, oscillator, peak) => {
    for (const freq of [wild, 0, -440, 1.7 * sampleRate, w.div(0, w.konst(0))]) {
      expect(peakOf(play(oscillator(freq), 0.25))).toBeLessThan(peak * (1 + 1e-4));
    }
  });
});

test('the figures in the documentation of AudioSchedules.jl are our frame 1', () => {
  const frameOne = (signal) => samplesOf(signal, { sampleRate: 44_100, duration: 0.001 })[1];
  for (const [signal, figure] of [
    [w.cycles(440), 0.06268937721449021],
    [w.grow(0.1, 1, 1), 0.10000522141770128],
    [w.line(0, 1, 1), 2.2675736961451248e-5],
    [w.map(Math.sin, w.cycles(440)), 0.06264832417874369],
  ]) {
    expect(abs(frameOne(signal) / figure - 1)).toBeLessThan(2 ** -22);
  }
  expect(w.sawTooth(3)(PI / 4)).toBe(0.9185207636218614);
});

test('sawTooth is its Fourier series, and scale a product', () => {
  for (const x of [0, 0.001, 1, PI, 6.28, -2]) {
    let series = 0;
    for (let k = 1; k <= 200; k++) series += (2 / PI) * (sin(k * x) / k);
    expect(w.sawTooth(200)(x)).toBeCloseTo(series, 11);
  }
  expect([w.sawTooth(0)(1), w.scale(3)(2)]).toEqual([0, 6]);
});

test('a ramp never reaches its top', () => {
  const options = { duration: 0.01 };
  expect(peakOf(samplesOf(w.phasor(-1e-4), options))).toBeLessThan(1);
  expect(peakOf(samplesOf(w.cycles(-1e-4), options))).toBeLessThan(TAU);
});

test('pulse has the mean 2·width − 1, and a width signal is clamped', () => {
  for (const [width, mean] of [
    [0, -1],
    [0.2, -0.6],
    [1, 1],
    [w.line(7, 1, 7), 1],
    [w.line(-7, 1, -7), -1],
  ]) {
    const samples = samplesOf(w.pulse(100, width), { duration: 0.01 });
    expect(samples.reduce((total, x) => total + x) / samples.length).toBeCloseTo(mean, 5);
  }
});

test('a generator ends with its amplitude, and outlasts its frequency', () => {
  const [amp, freq] = [w.line(1, 2, 0), w.line(100, 1, 200)];
  const ended = [w.sinosc(amp, freq), w.wavetable([1, -1], amp, freq), w.noise(amp)];
  expect([...ended, w.noise(amp, { color: 'pink' })].map((s) => s.duration)).toEqual([2, 2, 2, 2]);
  for (const oscillator of [w.saw, w.tri, w.sq, w.pulse, w.phasor, w.cycles]) {
    expect(oscillator(freq).duration).toBe(Infinity);
  }
});

describe('wavetable', () => {
  const play = (table) => samplesOf(w.wavetable(table, 1, RATE / 64), { duration: 64 / RATE });

  test('copies its table, and notices when the array has changed', () => {
    const table = Float32Array.of(0, 1, 0, -1);
    const before = w.wavetable(table, 1, RATE / 64);
    table.fill(0.25);
    expect(largestError(play(table), () => 0.25)).toBeLessThan(ROUNDING);
    expect(samplesOf(before, { duration: 0.01 })[16]).toBeCloseTo(1, 5);
  });

  test('plays a registered name', () => {
    w.register('cosine', [1, 0, -1, 0]);
    expect(largestError(play('cosine'), (n) => cos((TAU * n) / 64))).toBeLessThan(1e-5);
    expect(() => play('cosin')).toThrow(/wavetable: no table is registered as "cosin".*cosine/);
  });

  test('of one sample is a constant, and of zeros is silence', () => {
    expect(largestError(play([0.5]), () => 0.5)).toBeLessThan(ROUNDING);
    expect(peakOf(play([0, 0, 0]))).toBe(0);
  });
});

test.each([
  [() => w.wavetable([], 1, 440), /wavetable: the length of table must be .* 1 to 65,536, not 0/],
  [() => w.wavetable(new Float32Array(65_537), 1, 440), /the length of table/],
  [() => w.wavetable([0, NaN], 1, 440), /wavetable: table\[1\] must be a finite number/],
  [() => w.wavetable(Math.sin, 1, 440), /wavetable: table must be an array/],
  [() => w.wavetable([0, 1], 440), /wavetable: freq must be/],
  [() => w.sinosc(440), /sinosc: freq must be/],
  [() => w.pulse(440, 1.5), /pulse: width must be .* 0 to 1/],
  [() => w.sinusoid(-1, 440), /sinusoid: duration must be/],
  [() => w.squareWave(1, NaN), /squareWave: freq must be/],
  [() => w.cycles('A4'), /cycles: freq must be/],
  [() => w.sawTooth(1.5), /sawTooth: n must be a whole number/],
  [() => w.scale(), /scale: ratio must be/],
])('refuses with $1', (build, message) => {
  expect(build).toThrow(message);
});
