import { readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import * as w from 'wavegraph';
import { scratchFolder } from '../../support/scratch.js';
import { largestError, peakOf, samplesOf } from '../../support/signals.js';

const { AudioSchedule, envelope, grow, konst, line, sinosc } = w;
const RATE = 44_100;
const inScratch = scratchFolder();

const swell = envelope(0, [line, 0.1, 0.5], [line, 0.2, 0]);
const swellAt = (t) => Math.max(0, Math.min(5 * t, 2.5 * (0.3 - t)));
const duet = (options?) =>
  new AudioSchedule(options).push(sinosc(1, 440), 0, swell).push(sinosc(1, 660), 0.25, swell);
const lengthsOf = (schedule) => [...schedule].map((stretch) => stretch.length);

describe('AudioSchedule', () => {
  it('plays each synth under its envelope, both starting at the time given', () => {
    const note = (freq, t) => swellAt(t) * Math.sin(2 * Math.PI * freq * t);
    const samples = samplesOf(duet());
    expect(duet().duration).toBeCloseTo(0.55, 12);
    expect(samples.length).toBe(Math.round(0.55 * RATE));
    expect(
      largestError(samples, (n) => note(440, n / RATE) + note(660, n / RATE - 0.25)),
    ).toBeLessThan(1e-6);
  });

  it('iterates over the stretches between breakpoints, which join into the whole', () => {
    // The envelopes turn at 0, 0.1 and 0.3 s, and at 0.25, 0.35 and 0.55 s.
    expect(lengthsOf(duet({ sampleRate: 8000 }))).toEqual([800, 1200, 400, 400, 1600]);
    const joined = [...duet()].flatMap((stretch) => [...stretch]);
    expect(largestError(joined, samplesOf(duet()))).toBe(0);
  });

  it('gives silences stretches of their own, and a shared breakpoint only one', () => {
    const schedule = new AudioSchedule({ sampleRate: 8000 });
    for (const start of [1, 0.5, 0.5]) schedule.push(konst(1), start, grow(1, 0.25, 0.5));
    expect(lengthsOf(schedule)).toEqual([4000, 2000, 2000, 2000]);
    expect([...schedule].map(peakOf)).toEqual([0, 2, 0, 1]);
  });

  it('iterates in mono, and ends a note with a synth that is shorter than its envelope', () => {
    const schedule = new AudioSchedule({ sampleRate: 8000 });
    schedule.push(w.stereo(konst(1), konst(0)).trim(0, 0.1), 0, line(1, 1, 1));
    expect(schedule.toSignal().channels).toBe(2);
    expect([...schedule]).toEqual([new Float32Array(800).fill(0.5)]);
  });

  it('is empty at first and after clear, which leaves earlier signals alone', () => {
    const schedule = duet();
    const before = schedule.toSignal();
    schedule.clear();
    for (const empty of [schedule, new AudioSchedule()]) {
      expect([empty.duration, [...empty]]).toEqual([0, []]);
    }
    expect(largestError(samplesOf(before), samplesOf(duet()))).toBe(0);
  });

  it('has no limit on voices', () => {
    const schedule = new AudioSchedule({ sampleRate: 8000 });
    for (let n = 0; n < 2000; n++) schedule.push(konst(1), n / 8000, line(1, 0.25, 1));
    expect(largestError(samplesOf(schedule), (n) => 2000 - Math.abs(n - 1999))).toBe(0);
  });

  it('prefers its own rate, unless the sink has one', () => {
    expect(w.render(duet()).sampleRate).toBe(RATE);
    expect(w.render(duet({ sampleRate: 8000 }).toSignal().lpf(900)).sampleRate).toBe(8000);
    expect(w.render(duet(), { sampleRate: 16_000 }).length).toBe(8800);
  });

  it('is taken by every offline sink', async () => {
    const samples = samplesOf(duet());
    const chunked = [...w.chunks(duet())].flatMap(([chunk]) => [...chunk]);
    expect(largestError(chunked, samples)).toBe(0);
    expect(largestError([...w.makeSeries(duet(), RATE)], samples)).toBe(0);
    expect(w.peak(duet())).toBe(peakOf(samples));

    const file = await w.save(duet(), inScratch('duet'), { format: 'float32' });
    expect(largestError(samplesOf(w.readSound(file)), samples)).toBe(0);
    const stream = new PassThrough();
    const bytes = buffer(stream);
    await w.saveToStream(duet(), stream, { format: 'float32' });
    stream.end();
    expect((await bytes).equals(readFileSync(file))).toBe(true);
  });

  it('names the argument that is wrong, and keeps what it held', () => {
    const schedule = duet();
    expect(() => schedule.push(sinosc(1, 440), -1, swell)).toThrow(/push: start must be/);
    expect(() => schedule.push(Math.sin, 0, swell)).toThrow(/push: synth must be/);
    expect(() => schedule.push(sinosc(1, 440), 0, 1)).toThrow(/push: env must be/);
    expect(() => new AudioSchedule({ samplerate: 8000 })).toThrow(/sampleRate/);
    schedule.push(w.multiplex(konst(0), 2), 0, swell);
    expect(() => schedule.push(w.multiplex(konst(0), 3), 0, swell)).toThrow(/push: .*channels/);
    expect(largestError(samplesOf(schedule), samplesOf(duet()))).toBe(0);
    expect(() => [...schedule.push(konst(1), 1, konst(1))]).toThrow(/from 1 s is endless/);
  });
});
