import { describe, expect, test } from 'vitest';
import { chunks, feedback, fromBuffer, konst, mix, noise, saw, sinosc } from 'wavegraph';
import {
  impulse,
  largestError,
  peakOf,
  RATE,
  samplesOf,
  withWarnings,
} from '../support/signals.js';

const BLOCK_SIZES = [1, 64, 509, 4096];

test.each(BLOCK_SIZES)('a feedback loop is one sample long at block size %i', (blockSize) => {
  const halving = feedback((previous) => previous.gain(0.5).add(impulse()));
  const samples = samplesOf(halving, { duration: 50 / RATE, blockSize });
  expect(largestError(samples, (frame) => 0.5 ** frame)).toBe(0);
});

test('a loop inside a loop is one sample long too', () => {
  const outer = feedback((y) => feedback((z) => mix(impulse(), y.gain(0.25), z.gain(0.5))));
  const samples = samplesOf(outer, { duration: 8 / RATE });
  expect(largestError(samples, (frame) => 0.75 ** frame)).toBe(0);
});

test('an impulse at frame 0 is exactly 1', () => {
  expect([...samplesOf(impulse(3))]).toEqual([1, 0, 0]);
});

test('a trim from half-way between frames is the same at two times', () => {
  const slice = noise(1).trim(0.005, 0.01); // 220.5 frames in
  const samples = samplesOf(mix(slice, slice.timeshift(1)), { sampleRate: 44_100 });
  expect(samples.subarray(44_100, 44_300)).toEqual(samples.subarray(0, 200));
});

test('a steady sine is still in phase after an hour', () => {
  const samples = samplesOf(sinosc(1, 440.1).trim(3600, 3600.1));
  const exact = (frame) => Math.sin(2 * Math.PI * ((440.1 * (3600 + frame / RATE)) % 1));
  expect(largestError(samples, exact)).toBeLessThan(1e-4);
});

test('time is right past 2^32 frames', () => {
  const late = (2 ** 32 + 5) / RATE;
  const samples = samplesOf(
    impulse()
      .timeshift(late)
      .trim(late - 10 / RATE),
  );
  expect([...samples]).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
});

test('a decaying loop reaches exactly 0, and never a denormal for long', () => {
  const tail = feedback((previous) => previous.gain(0.99).add(impulse()));
  expect(peakOf(samplesOf(tail, { duration: 1 }).subarray(RATE / 4))).toBe(0);
});

describe('one NaN', () => {
  const spoiled = (bad) => {
    const samples = samplesOf(sinosc(0.5, 220), { duration: 0.5 });
    samples[1000] = bad;
    return fromBuffer(samples, RATE);
  };

  test.each([NaN, Infinity])('of %f resets one node, which one warning names', (bad) => {
    const { result, warnings } = withWarnings(() => samplesOf(spoiled(bad).lpf(2000)));
    const clean = samplesOf(spoiled(0).lpf(2000));
    const after = 1000 + 0.1 * RATE;
    expect(largestError(result.subarray(after), clean.subarray(after))).toBeLessThan(1e-6);
    expect(warnings).toHaveLength(1);
    expect(warnings[0]).toContain('lpf');
  });

  test('empties the delay line that it reached', () => {
    // It comes on the last frame of a block, and long after the line has first filled.
    const frames = 40 * 512;
    const input = new Float32Array(frames).fill(1).fill(NaN, -1);
    const { result } = withWarnings(() => samplesOf(fromBuffer(input, RATE).delay(1000 / RATE)));
    expect(result[frames - 2]).toBe(1);
    expect([...result.subarray(frames)]).toEqual(new Array(1000).fill(0));
  });

  test('leaves the other voices in the same SIMD vector untouched', () => {
    const others = () => [110, 165, 220].map((freq) => saw(freq).lpf(900));
    const beside = (input) => mix(input.lpf(900).gain(0), ...others());
    const { result } = withWarnings(() => samplesOf(beside(spoiled(NaN)), { duration: 0.5 }));
    expect(largestError(result, samplesOf(beside(spoiled(0)), { duration: 0.5 }))).toBe(0);
  });

  test('from runaway feedback is warned of once, however often it recurs', () => {
    const runaway = feedback((previous) => previous.gain(2).add(konst(1)));
    const { result, warnings } = withWarnings(() => samplesOf(runaway, { duration: 0.2 }));
    expect(result.every(Number.isFinite)).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('feedback')]);
  });
});

describe('randomness', () => {
  const correlation = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0) / (a.length / 3);
  const second = { duration: 1 };

  test('does not depend on what was built before', () => {
    const first = samplesOf(noise(), second);
    noise().add(noise());
    expect(largestError(samplesOf(noise(), second), first)).toBe(0);
  });

  test('is the same wherever one node is used, and at whatever time', () => {
    const hiss = noise().trim(0, 0.1);
    const samples = samplesOf(mix(hiss, hiss.timeshift(0.1)));
    expect(largestError(samples.subarray(4800), samples.subarray(0, 4800))).toBe(0);
    expect(peakOf(samplesOf(hiss.sub(hiss)))).toBe(0);
  });

  test('differs between seeds that differ only above 32 bits', () => {
    const [a, b] = [7, 7 + 2 ** 32].map((seed) => samplesOf(noise(1, { seed }), second));
    expect(Math.abs(correlation(a, b))).toBeLessThan(5 / Math.sqrt(RATE));
  });

  test("varies with the sink's seed, unless the node has its own", () => {
    const [a, b] = [1, 2].map((seed) => samplesOf(noise(), { ...second, seed }));
    // Five standard deviations of the correlation of 48,000 independent samples.
    expect(Math.abs(correlation(a, b))).toBeLessThan(5 / Math.sqrt(RATE));
    const pinned = [1, 2].map((seed) => samplesOf(noise(1, { seed: 7 }), { ...second, seed }));
    expect(largestError(pinned[0], pinned[1])).toBe(0);
  });
});

test('two renders that take turns do not disturb each other', () => {
  const voice = (freq) => saw(freq).lpf(900).delay(0.01).trim(0, 0.1);
  const [a, b] = [110, 330].map((freq) => chunks(voice(freq), { chunkSize: 100 }));
  const other = b[Symbol.iterator]();
  const heard = [];
  for (const [samples] of a) {
    heard.push(...samples);
    other.next();
    samplesOf(voice(55));
  }
  expect(largestError(heard, samplesOf(voice(110)))).toBe(0);
});
