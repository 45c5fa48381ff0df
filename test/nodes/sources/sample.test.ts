import { renameSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { fromBuffer, konst, line, mix, noise, register, render, sample, sinosc } from 'wavegraph';
import { loadSamples } from '../../../src/files/load-samples.js';
import { bytes, chunk, format, integers, wav, written } from '../../files/support.js';
import { scratchFolder } from '../../support/scratch.js';
import { largestError, peakOf, RATE, samplesOf } from '../../support/signals.js';
import { RATES, sine } from '../models/support.js';

const inFolder = scratchFolder();
const PROMISED_ERROR = 10 ** (-110 / 20);
const COUNT = [0, 1, 2, 3, 4, 5, 6, 7];
const firstFrames = (signal, frames: number) => [...samplesOf(signal, { duration: frames / RATE })];

/** A 16-bit file of these integers, with a sampler loop from its first frame to its last. */
function file(name: string, samples: number[], loop?: [first: number, last: number]) {
  const sampler =
    loop && bytes(integers(4, [0, 0, 0, 60, 0, 0, 0, 1, 0]), integers(4, [0, 0, ...loop, 0, 0]));
  const data = chunk('data', integers(2, samples));
  return written(
    inFolder(name),
    wav(format({ rate: RATE }), data, sampler ? chunk('smpl', sampler) : []),
  );
}

describe('sample', () => {
  it('plays every kind of source exactly', () => {
    const path = file('kinds.wav', COUNT);
    const values = COUNT.map((x) => x / 32768);
    register('kinds', values);
    const signal = fromBuffer(values);
    for (const source of [
      values,
      [values],
      render(signal),
      signal,
      'kinds',
      path,
      pathToFileURL(path),
    ]) {
      expect([...samplesOf(sample(source))]).toEqual(values);
    }
  });

  it.each([COUNT, fromBuffer(COUNT)].map((source) => ({ source })))(
    'selects, and loops back to a share of the selection',
    ({ source }) => {
      const selection = { selStart: 2 / RATE, selEnd: 6 / RATE };
      expect([...samplesOf(sample(source, selection))]).toEqual([2, 3, 4, 5]);
      const looped = sample(source, { ...selection, looping: true, loopTo: 0.5 });
      expect(looped.duration).toBe(Infinity);
      expect(firstFrames(looped, 9)).toEqual([2, 3, 4, 5, 4, 5, 4, 5, 4]);
      expect(firstFrames(looped.trim(10 + 1 / RATE), 3)).toEqual([5, 4, 5]);
      expect(sample(source, { selStart: 1, looping: true }).duration).toBe(0);
    },
  );

  it("uses a WAV file's own loop, unless told where to loop to", () => {
    const path = file('loop.wav', COUNT, [3, 5]);
    const played = (options: object) => firstFrames(sample(path, options).gain(32768), 10);
    expect(played({ looping: true })).toEqual([0, 1, 2, 3, 4, 5, 3, 4, 5, 3]);
    expect(played({ looping: true, loopTo: 0 })).toEqual([...COUNT, 0, 1]);
    expect(played({})).toEqual([...COUNT, 0, 0]);
  });

  it("uses a file's loop that ends on its last frame", () => {
    const looped = sample(file('to-the-end.wav', COUNT, [5, 7]), { looping: true });
    expect(firstFrames(looped.gain(32768), 12)).toEqual([...COUNT, 5, 6, 7, 5]);
  });

  it('decodes a file once, and again when it has changed', () => {
    const path = file('cached.wav', [1, 2]);
    const before = sample(path);
    expect(loadSamples(path)).toBe(loadSamples(path));
    renameSync(file('other.wav', [3, 4]), path);
    expect([...samplesOf(sample(path).gain(32768))]).toEqual([3, 4]);
    expect([...samplesOf(before.gain(32768))]).toEqual([1, 2]);
  });

  it("keeps a registered sample's settings, and starts it afresh", () => {
    register('cycle', sample([1, 2, 3, 4], { looping: true, loopTo: 0.5 }));
    const twice = mix(
      sample('cycle'),
      sample('cycle')
        .gain(10)
        .timeshift(3 / RATE),
    );
    expect(firstFrames(twice, 8)).toEqual([1, 2, 3, 14, 23, 34, 43, 34]);
    expect(sample('cycle', { looping: false }).duration).toBe(4 / RATE);
  });

  it.each(RATES)('loops a cycle as a pure tone at any rate, into %i Hz', (sampleRate) => {
    const cycle = Array.from({ length: 50 }, (_, n) => sine(n / 50));
    for (const rate of [0.75, 2.5, konst(1.25)]) {
      const hz = (typeof rate === 'number' ? rate : 1.25) * 441;
      const signal = sample(cycle, { looping: true, rate, sampleRate: 22_050 });
      const settled = samplesOf(signal, { sampleRate, duration: 0.1 }).subarray(400);
      expect(largestError(settled, (n) => sine((hz * (n + 400)) / sampleRate))).toBeLessThan(
        PROMISED_ERROR,
      );
    }
  });

  it('names what is wrong', () => {
    register('kick', [1]);
    expect(() => sample('kik')).toThrow(/sample: source "kik" is no registered name.*kick/);
    expect(() => sample(inFolder('absent.wav'))).toThrow(/absent\.wav/);
    expect(() => sample(noise())).toThrow(/sample: source must be finite/);
    expect(() => sample(COUNT, { selStart: 2, selEnd: 1 })).toThrow(/sample: selEnd/);
    expect(() => sample(COUNT, { rate: 0 })).toThrow(/sample: rate/);
    expect(() => sample(COUNT, { loopTo: 1 })).toThrow(/sample: loopTo/);
    expect(() => register('', COUNT)).toThrow(/register: name/);
  });
});

describe.each(RATES)('speed at %i Hz', (sampleRate) => {
  const settled = (signal) => samplesOf(signal, { sampleRate, duration: 0.2 }).subarray(400);

  it.each([0.3, 1.5, Math.PI])('by %f plays s(factor·t), from any start', (factor) => {
    const expected = (n: number) => sine((1000 * factor * (n + 400)) / sampleRate);
    const faster = sinosc(1, 1000).speed(factor);
    expect(largestError(settled(faster), expected)).toBeLessThan(PROMISED_ERROR);
    const later = (n: number) => expected(n + 3 * sampleRate);
    expect(largestError(settled(faster.trim(3)), later)).toBeLessThan(PROMISED_ERROR);
  });

  it('filters out what would pass Nyquist', () => {
    for (const factor of [2, konst(2)]) {
      expect(peakOf(settled(sinosc(1, 0.26 * sampleRate).speed(factor)))).toBeLessThan(
        PROMISED_ERROR,
      );
    }
  });

  it('follows a factor that moves, and then holds', () => {
    const factor = line(2, 0.1, 0.5);
    const factors = samplesOf(factor, { sampleRate });
    const positions = [0];
    for (let n = 0; n < 0.2 * sampleRate; n++) positions.push(positions[n] + (factors[n] ?? 0.5));
    const expected = (n: number) => sine((500 * positions[n + 400]) / sampleRate);
    expect(largestError(settled(sinosc(1, 500).speed(factor)), expected)).toBeLessThan(
      PROMISED_ERROR,
    );
  });

  it('gives the exact length, however short', () => {
    for (const frames of [3, 101, 2000]) {
      for (const factor of [0.3, 1.7]) {
        const signal = fromBuffer(new Float32Array(frames), sampleRate).speed(factor);
        expect(samplesOf(signal).length).toBe(Math.round(frames / factor));
      }
    }
  });
});
