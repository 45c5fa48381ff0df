import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { assertProperty } from '../../support/property.js';
import { scratchFolder } from '../../support/scratch.js';
import { largestError, samplesOf, withWarnings } from '../../support/signals.js';
import { needs } from '../../support/tools.js';
import { fromDb } from '../effects/reference.js';

const pathOf = scratchFolder();

const expectWithin = (actual: number, expected: number, tolerance: number, label = '') =>
  expect(Math.abs(actual - expected), `${label} ${actual}`).toBeLessThanOrEqual(tolerance);

/** 1 kHz in stereo, in passages of [dBFS, seconds]. */
const passages = (...parts: number[][]) =>
  w.stereo(w.append(parts.map(([db, seconds]) => w.sinosc(fromDb(db), 1000).trim(0, seconds))));

/** Plucked notes and drums, which swell. */
function music(seconds: number) {
  const { kick, snare } = w.drumkit('Techno');
  const notes = w.append([110, 330, 262, 660, 196].map((hz) => w.pluck(hz).trim(0, 0.3)));
  const drums = w.mix(w.steps('x...x.x.', 0.125, kick), w.steps('..x...x.', 0.125, snare));
  const band = w.mix(notes.loop().pan(-0.4), drums.loop().pan(0.2));
  return band.gain(w.line(0.1, seconds, 0.5)).trim(0, seconds);
}

describe('the test signals of the EBU', () => {
  // prettier-ignore
  test.each([
    [1, -23, passages([-23, 20])],
    [2, -33, passages([-33, 20])],
    [3, -23, passages([-36, 10], [-23, 60], [-36, 10])],
    [4, -23, passages([-72, 10], [-36, 10], [-23, 60], [-36, 10], [-72, 10])],
    [5, -23, passages([-26, 20], [-20, 20.1], [-26, 20])],
    [6, -23, w.merge([-28, -28, -24, -30, -30].map((db) => w.sinosc(fromDb(db), 1000))).trim(0, 20)],
  ])('Tech 3341 case %i has %i LUFS', (_, lufs, signal) => {
    expectWithin(w.loudness(signal).integrated, lufs, 0.1);
  });

  test.each([
    [15, 4, 0, 0.5],
    [16, 4, 45, 0.5],
    [17, 6, 60, 0.5],
    [18, 8, 67.5, 0.5],
    [19, 4, 45, 1.41],
  ])('Tech 3341 case %i has the true peak of its sine', (_, period, degrees, level) => {
    for (const sampleRate of [8000, 44_100, 48_000, 96_000]) {
      const tone = w.sinosc(level, sampleRate / period, { pm: degrees / 360 }).trim(0, 0.1);
      const { truePeak } = w.loudness(tone, { sampleRate });
      expectWithin(truePeak, 20 * Math.log10(level), 0.02);
    }
  });

  test.each([
    [1, 10, [-20, -30]],
    [2, 5, [-20, -15]],
    [3, 20, [-40, -20]],
    [4, 15, [-50, -35, -20, -35, -50]],
  ])('Tech 3342 case %i has a range of %i LU', (_, range, levels) => {
    const signal = passages(...levels.map((db) => [db, 20]));
    expectWithin(w.loudness(signal, { sampleRate: 8000 }).range, range, 0.1);
  });
});

describe('beside ffmpeg', () => {
  async function expectAgreement(signal, sampleRate: number) {
    const path = pathOf('measured.wav');
    await w.save(signal, path, { sampleRate, format: 'float32' });
    const filter = ['-af', 'ebur128=peak=true:metadata=1,ametadata=print:file=-'];
    const args = ['-v', 'error', '-i', path, ...filter, '-f', 'null', '-'];
    const report = spawnSync('ffmpeg', args, { encoding: 'utf8' }).stdout;
    const last = (key: string) =>
      Number([...report.matchAll(RegExp(`${key}=(.*)`, 'g'))].at(-1)[1]);
    const peaks = Array.from({ length: signal.channels }, (_, i) => last(`true_peaks_ch${i}`));
    const { integrated, range, truePeak } = w.loudness(w.readSound(path));
    expectWithin(integrated, last('r128.I'), 0.1, 'integrated');
    expectWithin(range, last('r128.LRA'), 0.1, 'range');
    expectWithin(truePeak, 20 * Math.log10(Math.max(...peaks)), 0.2, 'true peak');
  }

  test.for([8000, 44_100, 48_000, 96_000, 192_000])('music at %i Hz', async (rate, context) => {
    needs(context, 'ffmpeg');
    await expectAgreement(music(8), rate);
  });

  test.for([4, 6, 8])('%i channels', async (channels, context) => {
    needs(context, 'ffmpeg');
    const parts = Array.from({ length: channels }, (_, i) => w.saw(55 + 90 * i).gain(0.05 * i));
    await expectAgreement(w.merge(parts).trim(0, 1).fadeIn(0.01).fadeOut(0.01), 48_000);
  });

  test.for(['2.1', '3.1', '6.0'])('a file whose layout is %s', async (layout, context) => {
    needs(context, 'ffmpeg');
    const path = pathOf(`${layout}.wav`);
    const source = `aevalsrc=0.2*sin(900*t)|0.1*sin(700*t):c=${layout}:d=1,afade=d=0.1`;
    execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', source, path]);
    await expectAgreement(w.readSound(path), 44_100);
  });

  test('speech', async (context) => {
    needs(context, 'ffmpeg', 'espeak-ng');
    const words = 'She sells sea shells. Quietly, now; and then, after a pause, a good deal more.';
    execFileSync('espeak-ng', ['-w', pathOf('speech.wav'), `${words} ${words}`]);
    for (const rate of [22_050, 48_000]) {
      await expectAgreement(w.readSound(pathOf('speech.wav')), rate);
    }
  });
});

test('silence has no loudness, and a short sound counts as padded', () => {
  const nothing = { integrated: -Infinity, range: 0, truePeak: -Infinity };
  for (const seconds of [0, 0.1, 4]) expect(w.silence(seconds).loudness()).toEqual(nothing);
  // A full-scale 997 Hz sine has −3.01 LUFS, and this fills a quarter of a block.
  expectWithin(w.loudness(w.sinosc(1, 997), { duration: 0.1 }).integrated, -9.03, 0.02);
  expect(w.fromBuffer([0, 0, 0.5]).loudness().truePeak).toBeCloseTo(-6.02, 2);
  expect(() => w.loudness(w.saw(55))).toThrow(/loudness: the signal is endless/);
});

describe('normalizeLoudness', () => {
  test('reaches its loudness under its ceiling, from any level', () => {
    const sounds = [music(2), w.noise().trim(0, 0.7), w.append(w.pluck(220), w.silence(1))];
    const property = fc.property(
      fc.constantFrom(...sounds),
      fc.integer({ min: -100, max: 20 }),
      fc.integer({ min: -30, max: -14 }),
      fc.integer({ min: -3, max: 0 }),
      fc.constantFrom(11_025, 44_100, 48_000),
      (sound, db, lufs, truePeak, sampleRate) => {
        const signal = sound.gain(fromDb(db)).normalizeLoudness(lufs, { truePeak });
        const measured = w.loudness(signal, { sampleRate });
        expectWithin(measured.integrated, lufs, 0.02);
        expect(measured.truePeak).toBeLessThanOrEqual(truePeak);
      },
    );
    assertProperty(property, 12);
  });

  test('is one gain where the peaks have room', () => {
    const sound = music(1).left().fadeIn(0.01).fadeOut(0.01);
    const { integrated, truePeak } = sound.loudness();
    const gainDb = -30 - integrated;
    const tight = sound.normalizeLoudness(-30, { truePeak: truePeak + gainDb + 0.001 });
    expect(largestError(samplesOf(tight), samplesOf(sound.gain(fromDb(gainDb))))).toBeLessThan(
      1e-7,
    );
  });

  test('can work on its own result', () => {
    const twice = music(1).normalizeLoudness(-14).normalizeLoudness(-13, { truePeak: -2 });
    expectWithin(twice.loudness().integrated, -13, 0.02);
  });

  test('refuses a loudness that has lost its minus sign', () => {
    expect(() => music(1).normalizeLoudness(16)).toThrow(/lufs must be .*up to 0/);
  });

  test('says so when the ceiling leaves no room', () => {
    const signal = w.sinosc(1, 997).trim(0, 1).normalizeLoudness(-3, { truePeak: -6 });
    const { result, warnings } = withWarnings(() => signal.loudness());
    expect(warnings).toEqual([expect.stringMatching(/reaches -9.\d LUFS, not -3/)]);
    expect(result.truePeak).toBeLessThanOrEqual(-6);
  });
});
