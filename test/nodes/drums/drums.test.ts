import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { constant, DrumHit, drumkit, hit, line, rest, save, Signal, track } from 'wavegraph';
import { rms, spectrum } from '../../../src/analysis/index.js';
import { scratchFolder } from '../../support/scratch.js';
import { largestError, peakOf, RATE, samplesOf } from '../../support/signals.js';
import { needs } from '../../support/tools.js';

const PIECES = ['kick', 'snare', 'hihat', 'tom1', 'tom2', 'tom3'];
const KITS = ['Techno', 'Analog', 'Rock'];
const inScratch = scratchFolder();

/** The share of a sound's energy between two frequencies. */
function shareOf(sound, lowHz, highHz) {
  // The strike is put under the middle of the window.
  const samples = samplesOf(sound.timeshift(0.66), { duration: 2 ** 16 / RATE });
  const { powerBetween } = spectrum(samples, RATE);
  return powerBetween(lowHz, highHz) / powerBetween(0, RATE / 2);
}

function crossingsOf(sound, from, to) {
  const samples = samplesOf(sound.lpf(400).trim(from, to));
  return samples.filter((x, n) => x * samples[n - 1] < 0).length;
}

describe.each(KITS)('the %s kit', (name) => {
  const kit = drumkit(name);

  it('has six hits that strike at once, stay in range and die away', () => {
    expect(Object.keys(kit)).toEqual(PIECES);
    for (const piece of Object.values(kit)) {
      expect(piece).toBeInstanceOf(DrumHit);
      expect([piece.velocity, piece.sampleFile, piece.channels]).toEqual([1, undefined, 1]);
      expect(piece.duration).toBeLessThan(1);
      for (const sampleRate of [8000, 44_100, 96_000]) {
        const samples = samplesOf(piece, { sampleRate });
        const quarter = samples.length >> 2;
        expect(peakOf(samples)).toBeLessThanOrEqual(1);
        expect(peakOf(samples.subarray(0, 0.01 * sampleRate))).toBeGreaterThan(0.1);
        expect(rms(samples.subarray(-quarter))).toBeLessThan(rms(samples.subarray(0, quarter)) / 8);
        expect(peakOf(samples.subarray(-2))).toBeLessThan(0.002);
      }
    }
  });

  it('has a deep kick whose pitch drops, a snare with body and wires, and a bright hihat', () => {
    expect(shareOf(kit.kick, 30, 200)).toBeGreaterThan(0.8);
    expect(crossingsOf(kit.kick, 0, 0.1)).toBeGreaterThan(crossingsOf(kit.kick, 0.15, 0.25));
    expect(shareOf(kit.snare, 150, 600)).toBeGreaterThan(0.2);
    expect(shareOf(kit.snare, 1500, 12_000)).toBeGreaterThan(0.1);
    expect(shareOf(kit.hihat, 4000, 24_000)).toBeGreaterThan(0.95);
  });

  it('has toms that go from high to low, above the kick', () => {
    const rates = [kit.tom1, kit.tom2, kit.tom3, kit.kick].map((s) => crossingsOf(s, 0.1, 0.25));
    for (const n of [1, 2, 3]) expect(rates[n]).toBeLessThan(0.85 * rates[n - 1]);
  });

  it('sounds the same whatever the seed, and unlike the other kits', () => {
    for (const piece of PIECES) {
      const errorFrom = (other, seed?) =>
        largestError(
          samplesOf(kit[piece], { duration: 0.1 }),
          samplesOf(other, { duration: 0.1, seed }),
        );
      expect(errorFrom(kit[piece], 7)).toBe(0);
      for (const other of KITS.filter((each) => each !== name)) {
        expect(errorFrom(drumkit(other)[piece])).toBeGreaterThan(0.1);
      }
    }
  });
});

describe('drumkit', () => {
  /** A kit whose nth file holds the level n/8. */
  async function writeKit(name, files) {
    mkdirSync(inScratch(name));
    for (const [n, file] of files.entries()) {
      copyFileSync(
        await save(constant(0.01, 1, (n + 1) / 8), inScratch('piece')),
        inScratch(name, file),
      );
    }
  }
  const levelsOf = (kit) => PIECES.map((piece) => 8 * samplesOf(kit[piece])[0]);
  const WAVS = PIECES.map((piece) => `${piece}.wav`);

  it('finds a built-in kit in any letter case, and suggests one for a slip', () => {
    expect(drumkit('techno')).toBe(drumkit('Techno'));
    expect(() => drumkit('Tecno')).toThrow(/no built-in kit is named "Tecno".*Techno/);
  });

  it('loads a folder in any letter case, past files that are no audio', async () => {
    await writeKit('My Kit', [
      'KICK.WAV',
      'Snare.wav',
      'HiHat.mp3',
      'tom1',
      'tom2.wave',
      'Tom3.Wav',
    ]);
    writeFileSync(inScratch('My Kit', 'KICK.ASD'), 'notes that an editor left');
    for (const dir of [inScratch(), pathToFileURL(inScratch()), pathToFileURL(inScratch()).href]) {
      const kit = drumkit('my kit', dir);
      expect(levelsOf(kit)).toEqual([1, 2, 3, 4, 5, 6]);
      expect(kit.kick.sampleFile).toBe(inScratch('My Kit', 'KICK.WAV'));
    }
  });

  it('loads every format that readSound reads', async (context) => {
    needs(context, 'ffmpeg');
    const source = await save(drumkit('Techno').kick.gain(0.5), inScratch('source'));
    mkdirSync(inScratch('formats'));
    const files = ['kick.flac', 'snare.mp3', 'hihat.ogg', 'tom1.aiff', 'tom2.wav', 'tom3.FLAC'];
    execFileSync('ffmpeg', ['-v', 'error', '-i', source, ...files], { cwd: inScratch('formats') });
    for (const piece of Object.values(drumkit('formats', inScratch()))) {
      const decoded = execFileSync('ffmpeg', [
        '-v',
        'error',
        '-i',
        piece.sampleFile,
        '-f',
        'f32le',
        '-',
      ]);
      const expected = new Float32Array(new Uint8Array(decoded).buffer);
      const samples = samplesOf(piece, { duration: 0.4 });
      // Two decoders of a lossy format agree to within a 16-bit step.
      expect(largestError(samples, (n) => expected[n])).toBeLessThan(2 ** -15);
    }
  });

  it('names what is missing or unreadable', async () => {
    await writeKit('partial', WAVS.slice(0, 4));
    expect(() => drumkit('partial', inScratch())).toThrow(/partial" has no tom2, tom3/);
    expect(() => drumkit('absent', inScratch())).toThrow(/absent": it does not exist/);
    expect(() => drumkit('partial', 3)).toThrow(/drumkit: dir must be/);
    await writeKit('broken', WAVS);
    writeFileSync(inScratch('broken', 'snare.wav'), 'no audio');
    expect(() => drumkit('broken', inScratch())).toThrow(/snare\.wav/);
  });
});

describe('hit', () => {
  const ramp = line(1, 0.01, 0);

  it('scales a signal by its velocity, and replaces the velocity of a hit', () => {
    const again = hit(hit(ramp, 0.5), 0.25);
    expect(again).toBeInstanceOf(Signal);
    expect([again.velocity, hit(again).velocity]).toEqual([0.25, 1]);
    expect(largestError(samplesOf(again), (n) => 0.25 * (1 - n / 480))).toBeLessThan(1e-7);
  });

  it('takes no time in a track, and rings on over what follows', () => {
    const played = track([hit(ramp), hit(ramp, 0.5), rest(0.005), hit(ramp)]);
    const rampAt = (n) => (n >= 0 && n < 480 ? 1 - n / 480 : 0);
    expect([played.advance, played.duration]).toEqual([0.005, 0.015]);
    expect(largestError(samplesOf(played), (n) => 1.5 * rampAt(n) + rampAt(n - 240))).toBeLessThan(
      1e-6,
    );
  });

  it('loads a file when it is made', async () => {
    const file = await save(ramp, inScratch('ramp'), { format: 'float32' });
    const loaded = hit(hit(file, 0.1), 0.5);
    rmSync(file);
    expect(loaded.sampleFile).toBe(file);
    expect(largestError(samplesOf(loaded), samplesOf(ramp.gain(0.5)))).toBe(0);
    expect(() => hit(file)).toThrow(/ramp\.wav/);
  });

  it('names the argument that is wrong', () => {
    expect(() => hit(440)).toThrow(/hit: source must be a path, a signal or another hit/);
    expect(() => hit(ramp, -1)).toThrow(/hit: velocity must be/);
  });
});
