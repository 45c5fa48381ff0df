// The engine skips, merges and caches work. Each test stands just outside where that is allowed.
import { describe, expect, test, vi } from 'vitest';
import * as w from 'wavegraph';
import { impulse, largestError, RATE, samplesOf } from '../support/signals.js';

const ones = (frames: number) => w.constant(frames / RATE, 1, 1);

describe('what shapes a late note runs from frame 0', () => {
  // Enough notes for the planner to look for those that can wait.
  const STARTS = Array.from({ length: 16 }, (_, k) => 100 * (k + 1));
  const shapedBy = (make: () => w.Signal) =>
    samplesOf(
      w.mix(
        STARTS.map((start) =>
          ones(100)
            .timeshift(start / RATE)
            .mul(make()),
        ),
      ),
    );

  test('if it has state that moves', () => {
    const counter = w.defineNode('counter', { params: ['step'] }, (k, { step }) => {
      const count = k.state(0);
      return count.set(count.value.add(step));
    });
    const samples = shapedBy(() => counter(1));
    expect(samples).toHaveLength(1700);
    expect(largestError(samples, (frame) => (frame < 100 ? 0 : frame + 1))).toBe(0);
  });

  test('if it fills a delay line', () => {
    const samples = shapedBy(() => w.konst(1).delay(50 / RATE));
    expect(samples).toHaveLength(1700);
    expect(largestError(samples, (frame) => (frame < 100 ? 0 : 1))).toBe(0);
  });
});

test('two copies of a note that start together each stop at their own cut', () => {
  const note = ones(8).timeshift(1 / RATE);
  const both = w.mix(note.trim(0, 3 / RATE), note.trim(0, 6 / RATE).gain(2));
  expect([...samplesOf(both)]).toEqual([0, 3, 3, 2, 2, 2]);
});

test('a loop that is joined late has the tails of its earlier passes', () => {
  // A note of 35 frames starts on every tenth, so four sound for 5 frames and then three.
  const overlapping = w.loop(w.track([w.hit(ones(35)), w.rest(10 / RATE)]));
  const samples = samplesOf(overlapping.trim(1002 / RATE), { duration: 50 / RATE });
  expect(largestError(samples, (frame) => ((1002 + frame) % 10 < 5 ? 4 : 3))).toBe(0);
});

test('a loop shares its code with another only on the same side of 16 frames of delay', () => {
  const compilesFor = (frames: number) => {
    const compile = vi.spyOn(WebAssembly, 'Module');
    const echoes = w.feedback((y) =>
      y
        .delay(frames / RATE)
        .abs()
        .gain(0.5)
        .add(impulse()),
    );
    const samples = samplesOf(echoes, { duration: 600 / RATE });
    const compiles = compile.mock.calls.length > 0;
    compile.mockRestore();
    const trip = frames + 1;
    expect(largestError(samples, (n) => (n % trip ? 0 : 0.5 ** (n / trip)))).toBeLessThan(1e-12);
    return compiles;
  };
  expect([100, 200, 3, 5].map(compilesFor)).toEqual([true, false, true, false]);
});

test.each([1, 3, 15, 16])('an echo of %i frames is heard in time beside a far one', (near) => {
  const echoes = w.defineNode('echoes', { audio: ['x'], fixed: ['near'] }, (k, { x, near }) => {
    const line = k.delayLine(100);
    return line.write(line.at(near).sub(line.at(100)).mul(0.5).add(x));
  });
  const y = [1];
  for (let n = 1; n < 600; n++) y[n] = 0.5 * ((y[n - near] ?? 0) - (y[n - 100] ?? 0));
  // Float32 rounding, in a loop whose gain is at most 1.
  expect(largestError(samplesOf(echoes(impulse(600), near)), y)).toBeLessThan(1e-6);
});
