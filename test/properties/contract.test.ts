import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import * as kit from 'wavegraph/testing';
import { expectClose, joined, ROUNDING } from '../support/laws.js';
import { assertProperty, propertySettings } from '../support/property.js';
import { scratchFolder } from '../support/scratch.js';
import { channelsOf, largestError, peakOf, withWarnings } from '../support/signals.js';
import { CONTRACTS, NOT_NODES, source, USUAL } from './contract-table.js';
import type { Contract, Knobs } from './contract-table.js';

const RATES = [8000, 44_100, 48_000, 96_000];
/** Long enough to cross several blocks at every rate but the lowest. */
const SHORT = 0.03;
/** For a node with no bound of its own: 60 dB is more than any resonance in the table can add. */
const BLOWN_UP = 1000;

const file = scratchFolder()('tone.wav');
beforeAll(
  async () => void (await w.save(w.sinosc(0.5, 440), file, { duration: 0.1, sampleRate: 44_100 })),
);
const contracts = { ...CONTRACTS, readSound: source(() => w.readSound(file), 0.6) };

test('every export is in the table, or is listed as no node', () => {
  const listed = [...Object.keys(contracts), ...NOT_NODES];
  expect(listed.sort()).toEqual(Object.keys(w).sort());
});

const loudest = (channels: Float32Array[]) => Math.max(...channels.map(peakOf));
const gap = (actual: Float32Array[], expected: Float32Array[]) =>
  Math.max(...expected.map((samples, channel) => largestError(actual[channel], samples)));

/** Full-scale noise, in stereo where the node takes it. */
function hiss({ needsMono }: Contract, seconds: number) {
  const channels = (needsMono ? [1] : [1, 2]).map((seed) => w.noise(1, { seed }));
  return w.merge(...channels).trim(0, seconds);
}

/** A signal that takes each value in turn for three frames. */
function jumping(sampleRate: number, ...values: number[]) {
  const samples = Array.from({ length: SHORT * sampleRate }, (_, frame) => {
    return values[Math.floor(frame / 3) % values.length];
  });
  return w.fromBuffer(samples, sampleRate);
}

function extremes(rate: number): Record<string, Knobs> {
  const range = (_, min, max) => jumping(rate, min, max);
  return {
    least: { param: (_, min) => min, hz: () => w.konst(0), number: (_, min) => min },
    most: { param: (_, __, max) => max, hz: () => w.konst(rate), number: (_, __, max) => max },
    jumping: { ...USUAL, param: (_, __, max) => max, hz: () => jumping(rate, 20, 20_000) },
    wild: { ...USUAL, param: range, hz: () => jumping(rate, -1e9, 0, rate / 2, -300, 3 * rate) },
  };
}

const drawnKnobs = (draw: fc.GeneratorValue): Knobs => ({
  param: (_, min, max) => draw(kit.arbParam, { min, max }),
  hz: () => draw(kit.arbParam, { min: 1, max: 3900 }),
  number: (_, min, max) => min + ((max - min) * draw(fc.nat, 1024)) / 1024,
});

describe.each(Object.entries(contracts))('%s', (name, contract) => {
  const { build, claims, bound = BLOWN_UP, memory = 0, maxLevel, needsMono } = contract;
  const effect = (s) => build(s, USUAL);

  /** Renders with no warning, within the bound, and the same at each block size. */
  function expectSound(signal, sampleRate: number, blockSizes: number[], label = '') {
    const options = { sampleRate, duration: SHORT };
    const { result, warnings } = withWarnings(() => channelsOf(signal, options));
    expect(warnings, label).toEqual([]);
    expect(loudest(result), label).toBeLessThanOrEqual(bound * (1 + 1e-6));
    for (const blockSize of blockSizes) {
      const again = channelsOf(signal, { ...options, blockSize });
      expect(gap(again, result), `${label} in blocks of ${blockSize}`).toBeLessThanOrEqual(1e-6);
    }
    return result;
  }

  test.each(RATES)('is finite, deterministic and free of the block size at %i Hz', (rate) => {
    const first = expectSound(effect(hiss(contract, 0.02)), rate, [1, 64, 509, 4096]);
    expect(gap(expectSound(effect(hiss(contract, 0.02)), rate, []), first)).toBe(0);
    if (bound > 0) expect(loudest(first)).toBeGreaterThan(0);
    for (const [label, knobs] of Object.entries(extremes(rate))) {
      expectSound(build(hiss(contract, SHORT), knobs), rate, [61], label);
    }
  });

  test('stays so, whatever its knobs do', () => {
    const channels = needsMono ? 1 : 2;
    const settings = [fc.gen(), fc.constantFrom(...RATES), kit.arbBlockSize()] as const;
    const property = fc.property(...settings, (draw, sampleRate, blockSize) => {
      const input = draw(kit.arbSignal, { sampleRate, channels, maxLevel: 1, maxDuration: SHORT });
      expectSound(build(input, drawnKnobs(draw)), sampleRate, [blockSize]);
    });
    assertProperty(property, 4, name);
  });

  // The new `trigger` subscribes to a cold observable, which rightly sends its events again.
  if (name !== 'trigger') {
    test('plays on unchanged when it is swapped for itself', () => {
      const [sampleRate, sound] = [8000, () => w.mix(effect(hiss(contract, 1)), w.silence(1))];
      const mixer = new w.LiveMixer({ sampleRate, channels: sound().channels });
      const halves = [0, 1].map(() => {
        mixer.set('slot', sound(), { fade: 0 });
        return mixer.pull(3000);
      });
      expectClose(joined(halves), channelsOf(sound(), { sampleRate, duration: 0.75 }), ROUNDING);
    });
  }

  test('gets over one NaN in its Params', () => {
    const sampleRate = 8000;
    const flawed = (usual: number) => w.fromBuffer([usual, NaN, usual], sampleRate).hold();
    const knobs = { ...USUAL, param: flawed, hz: flawed };
    const { result, warnings } = withWarnings(() =>
      channelsOf(build(hiss(contract, 1), knobs), { sampleRate, duration: 0.2 }),
    );
    const later = (channels) =>
      loudest(channels.map((samples) => samples.subarray(sampleRate / 10)));
    const usual = channelsOf(effect(hiss(contract, 1)), { sampleRate, duration: 0.2 });
    expect(warnings.length).toBeLessThanOrEqual(1);
    expect(later(result)).toBeGreaterThanOrEqual(later(usual) / 2);
    expect(later(result)).toBeLessThanOrEqual(later(usual) * 2);
  });

  if (contract.isSource) return;

  const assertions = {
    linear: kit.assertLinear,
    timeInvariant: kit.assertTimeInvariant,
    causal: kit.assertCausal,
    silent: kit.assertSilenceInSilenceOut,
  };
  test.each(claims.filter((claim) => claim in assertions))('is %s', (claim) => {
    RATES.forEach((sampleRate, index) => {
      assertions[claim](effect, {
        ...propertySettings(claim === 'silent' ? 1 : 2, `${name} ${claim} ${sampleRate}`),
        sampleRate,
        maxLevel,
        channels: needsMono ? 1 : 1 + (index % 2),
        maxDuration: SHORT,
        tail: SHORT + memory,
      });
    });
  });

  if (claims.includes('keepsLength')) {
    test('keeps the length of its input', () => {
      for (const seconds of [0, 1 / 48_000, 0.0123, 3600]) {
        expect(effect(hiss(contract, seconds)).duration).toBe(seconds);
      }
    });
  }

  if (claims.includes('ringsOut')) {
    test.each(RATES)('is not cut off at %i Hz', (sampleRate) => {
      const short = hiss(contract, 0.01);
      // A length is in seconds, so it cannot count the two frames over which interpolation spreads.
      const duration = effect(short).duration + 2 / sampleRate;
      const padded = w.mix(short, w.silence(duration + memory + 0.1));
      const lost = channelsOf(effect(padded).trim(duration, padded.duration), { sampleRate });
      // Tails end at −90 dB, and several echoes of that size may add up.
      expect(loudest(lost)).toBeLessThan(1e-4);
    });
  }

  if (claims.includes('silent') && claims.includes('causal')) {
    test.each(RATES)('falls to exactly 0 after an impulse at %i Hz', (sampleRate) => {
      const input = w.mix(w.fromBuffer([1], sampleRate), w.silence(60));
      const chunkSize = Math.round((memory + 0.05) * sampleRate);
      let last = 1;
      for (const chunk of w.chunks(effect(input), { sampleRate, chunkSize, duration: 60 })) {
        if ((last = loudest(chunk)) === 0) break;
      }
      expect(last).toBe(0);
    });
  }

  test.each(RATES)('gets over one NaN at %i Hz, and its neighbour never knows', (sampleRate) => {
    const [frames, flaw] = [Math.round((0.15 + memory) * sampleRate), 200];
    const tone = (atFlaw: number) => {
      const samples = new Float32Array(frames).map((_, n) => 0.3 * Math.sin(n / 7));
      return w.fromBuffer(samples.fill(atFlaw, flaw, flaw + 1), sampleRate);
    };
    const alone = channelsOf(effect(tone(0)), { sampleRate, duration: frames / sampleRate });
    const pair = w.merge(effect(tone(NaN)), effect(tone(0)));
    const { result, warnings } = withWarnings(() =>
      channelsOf(pair, { sampleRate, duration: frames / sampleRate }),
    );
    const [struck, neighbour] = [result.slice(0, alone.length), result.slice(alone.length)];
    expect(gap(neighbour, alone)).toBeLessThanOrEqual(1e-6);

    if (warnings.length === 0) {
      // With no state to poison, the NaN touches only the samples that it is a part of.
      const touched = struck[0].filter(
        (sample, frame) => !(Math.abs(sample - alone[0][frame]) < 1e-4),
      );
      expect(touched.length).toBeLessThanOrEqual(4);
      return;
    }
    const isWrapper = name === 'AudioChain' || name === 'parallel';
    expect(warnings).toEqual([expect.stringContaining(isWrapper ? 'lowpass' : `: ${name} `)]);
    const later = struck.map((samples) => samples.subarray(flaw + 0.1 * sampleRate));
    expect(loudest(later)).toBeGreaterThan(0);
    expect(loudest(later)).toBeLessThanOrEqual(bound);
  });
});
