import fc from 'fast-check';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as w from 'wavegraph';
import { constant, drumkit, drums, konst, notes, pattern, render, samples } from 'wavegraph';
import { assertProperty } from '../../support/property.js';
import { scratchFolder } from '../../support/scratch.js';
import { channelsOf, largestError, RATE, samplesOf, withWarnings } from '../../support/signals.js';
import { arbMethods, arbText, through } from './support.js';

const inScratch = scratchFolder();
/** A sound of 10 ms at one level. */
const level = (value: number) => constant(0.01, 1, value);

/** The notes that an instrument is given in the first bar. */
function heardBy(build: (instrument) => w.Signal, options = {}) {
  const heard: w.Note[] = [];
  render(
    build((note) => (heard.push(note), level(1))),
    { duration: 1.9, ...options },
  );
  return heard;
}

describe('a pattern that plays', () => {
  it('starts each note on its frame, at any tempo, rate and seed', () => {
    const sampleRate = 4410;
    const click = w.fromBuffer(Float32Array.of(1), sampleRate);
    const arbBpm = fc.constantFrom(120, 133, 87.5);
    const law = fc.property(arbText, arbMethods, arbBpm, fc.nat(3), (text, methods, bpm, seed) => {
      const p = through(
        notes(text, () => click),
        methods,
      ).set({ velocity: 1, pan: 0 });
      const framesPerBar = (sampleRate * 240) / bpm;
      const expected = new Float32Array(Math.round(2 * framesPerBar));
      for (const { start } of p.events(0, 2, { seed })) {
        // The nudge sends a tie at half a frame upwards, whatever the float's error.
        expected[Math.round(start * framesPerBar + 1e-7)]++;
      }
      const options = { sampleRate, bpm, seed, duration: expected.length / sampleRate };
      for (const side of channelsOf(p, options)) expect(largestError(side, expected)).toBe(0);
    });
    assertProperty(law, 40);
  });

  it('gives its instrument the fields that were set at each start', () => {
    const fields = { legato: 0.5, tone: 'dark ~', velocity: pattern('1 0.25') };
    const heard = heardBy((instrument) => notes('a4 57', instrument).set(fields), { bpm: 100 });
    expect(heard.slice(0, 2)).toMatchObject([
      { midi: 69, freq: 440, velocity: 1, duration: 0.6, tone: 'dark' },
      { midi: 57, freq: 220, velocity: 0.25, duration: 0.6 },
    ]);
    expect(heard[1]).not.toHaveProperty('tone');
    const struck = heardBy((instrument) => notes('c', instrument).set({ x: '1 2' }).struct('x*2'));
    expect(struck.map(({ x }) => x)).toEqual([1, 2]);
  });

  it('builds equal notes once', () => {
    expect(heardBy((instrument) => notes('[c e]*6', instrument), { duration: 9 })).toHaveLength(2);
  });

  it('pans at equal power, with the full level at the centre, and scales by velocity', () => {
    const sides = (p) => channelsOf(p, { duration: 0.005 }).map(([first]) => first);
    for (const p of [drums('x', { x: level(1) }), notes('c', () => w.stereo(level(1), level(1)))]) {
      expect(sides(p)).toEqual([1, 1]);
      expect(sides(p.set({ velocity: 0.5, pan: 1 }))).toEqual([0, Math.fround(Math.SQRT1_2)]);
      const [left, right] = sides(p.set({ pan: -0.5 }));
      expect(left ** 2 + right ** 2).toBeCloseTo(2, 6);
      expect(Math.atan2(right, left)).toBeCloseTo(Math.PI / 8, 6);
      expect(sides(p.jux((q) => q.late(0.5)))).toEqual([Math.fround(Math.SQRT2), 0]);
    }
  });

  it('lets each part of it have a sound of its own', () => {
    const p = notes('c', () => level(1)).every(2, (q) => q.sound(() => level(2)));
    const heard = samplesOf(w.arrange([2, p], [1, drums('x', { x: level(3) })]), { duration: 5 });
    expect([0, 2, 4].map((seconds) => heard[seconds * RATE])).toEqual([2, 1, 3]);
  });

  it.each([
    ['a built-in instrument', () => notes('c e*2', 'bell'), ['freq', 'channel']],
    ['a built-in kit', () => drums('bd sd*2', 'Rock'), []],
    ['a kit of signals', () => drums('x*3', { x: level(1) }), []],
  ])('warns once of each field that %s ignores, and of no other', (_, build, itsOwn) => {
    const values = { velocity: 0.5, pan: 1, legato: 0.01, freq: 99, channel: 9, gain: '1 2' };
    const hear = (p) => samplesOf(p, { duration: 2, sampleRate: 8000 });
    for (const [field, value] of Object.entries(values)) {
      const { result, warnings } = withWarnings(() => hear(build().set({ [field]: value })));
      const isRead = ['velocity', 'pan', 'legato', ...itsOwn].includes(field);
      expect(largestError(result, hear(build())) > 0).toBe(isRead);
      expect(warnings).toEqual(isRead ? [] : [expect.stringContaining(`ignores "${field}"`)]);
    }
  });

  it('refuses a number that was meant as Hz', () => {
    expect(() => notes('440').gain(1)).toThrow(/MIDI note, not Hz/);
  });
});

describe('drums', () => {
  const first = (p) => samplesOf(p, { duration: 0.1 });

  it.each(['Techno', 'Analog', 'Rock'])(
    'has every short name in %s, however it is given',
    (name) => {
      const long = { bd: 'kick', sd: 'snare', hh: 'hihat', ht: 'tom1', mt: 'tom2', lt: 'tom3' };
      const kit = drumkit(name);
      for (const [short, piece] of Object.entries(long)) {
        const expected = first(kit[piece]);
        for (const p of [drums(short, name), drums(piece, kit), drums(short, { ...kit })]) {
          expect(largestError(first(p), expected)).toBe(0);
        }
      }
      expect(w.peak(drums('oh cp rim cr rd', kit), { duration: 2 })).toBeGreaterThan(0.5);
    },
  );

  it('picks from a list, wrapping round', () => {
    const kit = { x: [1, 2, 3].map(level), y: level(9) };
    const heard = samplesOf(drums('x x:2 x:4 x:-1 y:5', kit), { duration: 2 });
    expect([0, 1, 2, 3, 4].map((step) => heard[(step * 2 * RATE) / 5])).toEqual([1, 3, 2, 3, 9]);
  });

  it('plays a drum whole, unless legato is set or it is endless', () => {
    const length = (p) => samplesOf(p, { duration: 1.9 }).findLastIndex((x) => x > 0) / RATE;
    const long = drums('x ~ ~ ~', { x: constant(1.5, 1, 1) });
    expect(length(long)).toBeCloseTo(1.5, 3);
    expect(length(long.set({ legato: 0.5 }))).toBeCloseTo(0.26, 3);
    expect(length(long.sound({ x: konst(1) }))).toBeCloseTo(0.51, 3);
  });

  it('finds a name that looks like a number, or whose accents are stored apart', () => {
    for (const name of ['808', '01', '007', '1.50', '1e3', '+2', 'café']) {
      const kit = { 0: level(3), [name.normalize('NFD')]: [level(1), level(2)] };
      expect([name, `${name}:1`].map((text) => first(drums(text, kit))[0])).toEqual([1, 2]);
    }
  });

  it('says that a drum has no pitch', () => {
    expect(() => drums('bd').transpose(12)).toThrow(/"bd" is a drum.*pitchShift/);
    expect(() => drums('bd').scale('C:major')).toThrow(/"bd" is a drum/);
  });

  it('finds an unknown drum once the kit is known', () => {
    const p = drums('bd zap').fast(2);
    const uses = [() => p.gain(1), () => w.mix(p, p), () => render(p), () => p.sound('Rock')];
    for (const use of [
      ...uses,
      () => new w.LiveMixer().set('a', p),
      () => drums('zap', 'Techno'),
    ]) {
      expect(use).toThrow(/unknown drum "zap"/);
    }
    expect(first(p.sound({ bd: level(1), zap: level(2) }))[0]).toBe(1);
    expect(() => drums('constructor', { x: level(1) })).toThrow(/unknown drum/);
    expect(() => drums('x', { x: 'x.wav' })).toThrow(/must be a signal.*hit\(path\)/);
    expect(() => drums('bd:x', 'Rock')).toThrow(/whole number must follow the colon/);
  });
});

describe('samples', () => {
  it('has a sound for each file and a list for each folder, and loads only what is named', async () => {
    mkdirSync(inScratch('kit', 'sd'), { recursive: true });
    const files = { 'Big Kick.wav': 0.5, 'sd/b.wav': 0.25, 'sd/a.wav': 0.125 };
    for (const [name, value] of Object.entries(files)) {
      await w.save(level(value), inScratch('kit', name));
    }
    for (const name of ['broken.wav', 'notes.txt', 'sd/c.wav', 'sd/._a.wav', 'sd/a.asd']) {
      writeFileSync(inScratch('kit', name), 'no audio');
    }
    const kit = samples(inScratch('kit'));
    expect(Object.keys(kit).sort()).toEqual(['Big Kick', 'broken', 'sd']);
    const p = drums('big_kick sd sd:1 sd:3', kit);
    expect(() => drums('broken', kit)).toThrow(/broken\.wav/);
    expect(() => drums('bigkik', kit)).toThrow(/Did you mean "Big_Kick"/);

    rmSync(inScratch('kit'), { recursive: true });
    const heard = samplesOf(p, { duration: 2 });
    expect([0, 1, 2, 3].map((step) => heard[(step * RATE) / 2])).toEqual([0.5, 0.125, 0.25, 0.125]);
    expect(() => samples(inScratch('kit'))).toThrow(/^samples: .* does not exist/);
  });
});

describe('a pattern of numbers', () => {
  it('holds each until the next, and is 0 before the first', () => {
    const held = samplesOf(pattern('<[~ 3 ~ -2] ~ 5>'), { duration: 7, sampleRate: 4000 });
    const at = (frame: number) =>
      [0, 3, 3, -2, -2, -2, -2, -2, 5, 5, 5, 5, 5, 3][Math.floor(frame / 2000)];
    expect(largestError(held, at)).toBe(0);
    expect(samplesOf(pattern('<7 ~!99>').trim(100, 100.01))[0]).toBe(7);
  });

  it('may hold words only until it is used as a signal', () => {
    expect(() => w.saw(pattern('110 c3'))).toThrow(/"c3" is no number/);
    expect(pattern('c3').sound('bass').channels).toBe(2);
  });
});
