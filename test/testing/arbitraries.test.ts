import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import { arbBlockSize, arbGraph, arbParam, arbSampleRate, arbSignal } from 'wavegraph/testing';
import { channelsOf, peakOf, samplesOf } from '../support/signals.js';

const draw = <Type>(arbitrary: fc.Arbitrary<Type>, numRuns = 200) =>
  fc.sample(arbitrary, { seed: 3, numRuns });
const pasted = (value) =>
  new Function(...Object.keys(w), `return ${fc.stringify(value)}`)(...Object.values(w));
const smallest = (arbitrary, holds) =>
  fc.stringify(fc.check(fc.property(arbitrary, holds), { seed: 3 }).counterexample![0]);

test.each([
  ['arbSignal', arbSignal({ channels: 2 })],
  ['arbGraph', arbGraph()],
  ['arbParam', arbParam({ min: -3, max: 5 }).filter((param) => param instanceof w.Signal)],
])('%s prints as code that makes the same samples', (_, arbitrary) => {
  for (const signal of draw(arbitrary, 30)) {
    const options = { duration: 0.01 };
    expect(pasted(signal).duration).toBe(signal.duration);
    expect(channelsOf(pasted(signal), options)).toEqual(channelsOf(signal, options));
  }
});

test('arbSignal reaches its limits and keeps within them', () => {
  const all = draw(arbSignal({ maxLevel: 50, maxDuration: 0.01 })).map((s) => samplesOf(s));
  const [peaks, lengths] = [all.map(peakOf), all.map(({ length }) => length)];
  expect([Math.min(...lengths), Math.max(...lengths)]).toEqual([1, 480]);
  expect(Math.min(...peaks)).toBe(0);
  expect(Math.max(...peaks)).toBeCloseTo(50, 4);
  expect(peaks.some((peak) => peak > 0 && peak < 2e-6)).toBe(true);
  expect(all.some((x) => x.length > 9 && x.every((v, n) => v && v === x[0] * (-1) ** n))).toBe(
    true,
  );
});

test('arbGraph has fanout, feedback, shifts and stereo, and always ends', () => {
  const graphs = draw(arbGraph());
  const code = graphs.map((graph) => fc.stringify(graph)).join('\n');
  for (const part of ['mix(s, s', 'feedback(', '.timeshift(']) expect(code).toContain(part);
  expect(new Set(graphs.map(({ channels }) => channels))).toEqual(new Set([1, 2]));
  expect(graphs.every(({ duration }) => duration > 0 && duration < Infinity)).toBe(true);
  expect(draw(arbGraph({ maxChannels: 1 })).every(({ channels }) => channels === 1)).toBe(true);
});

test('arbParam keeps within its range, and reaches both ends', () => {
  const params = draw(arbParam({ min: 20, max: 20_000 }));
  expect(params).toEqual(expect.arrayContaining([20, 20_000, expect.any(w.Signal)]));
  for (const param of params) {
    const samples = samplesOf(w.konst(1).gain(param), { duration: 0.02 });
    expect(Math.min(...samples)).toBeGreaterThan(19.99);
    expect(Math.max(...samples)).toBeLessThan(20_000.01);
  }
});

test('failures shrink to the plainest case', () => {
  expect(smallest(arbSignal(), (s) => w.peak(s) < 0.9)).toBe('fromBuffer([1], 48000)');
  expect(smallest(arbGraph(), (s) => s.channels === 1)).toMatch(
    /^constant\(0.01, 1, 1\)\.(pan\(0\)|stereo\(constant\(0.01, 1, 1\)\))$/,
  );
  expect(smallest(arbParam({ min: 2, max: 9 }), () => false)).toBe('2');
  expect(smallest(arbSampleRate(), () => false)).toBe('48000');
  expect(smallest(arbBlockSize(), () => false)).toBe('1');
});

test('a range that is empty is refused, and a narrow one is kept to', () => {
  expect(() => arbParam({ min: 2 })).toThrow('above max');
  expect(() => arbSampleRate({ max: 4000 })).toThrow('above max');
  expect(new Set(draw(arbSampleRate({ min: 5000, max: 5001 })))).toEqual(new Set([5000, 5001]));
});

test('the built entries share one Signal, and only the kit loads fast-check', () => {
  const script = `
    import { register } from 'node:module';
    const { Signal } = await import('wavegraph');
    if (process.argv[1] === 'kit') {
      const [{ default: fc }, kit] = await Promise.all([import('fast-check'), import('wavegraph/testing')]);
      console.log(fc.sample(kit.arbSignal(), 1)[0] instanceof Signal);
    }`;
  const hook = `export const resolve = (name, context, next) => {
    if (name === 'fast-check') throw new Error('fast-check was loaded');
    return next(name, context);
  }`;
  const forbid = `register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});`;
  const run = (code, ...args) =>
    execFileSync(process.execPath, ['--input-type=module', '-e', code, ...args], {
      encoding: 'utf8',
      stdio: 'pipe',
    });
  expect(run(script, 'kit')).toBe('true\n');
  expect(run(forbid + script)).toBe('');
  expect(() => run(forbid + script, 'kit')).toThrow('fast-check was loaded');
});
