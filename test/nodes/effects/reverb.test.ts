import { describe, expect, test } from 'vitest';
import { fromBuffer, konst, merge, mix, silence, stereo } from 'wavegraph';
import { frequencyResponse } from '../../../src/analysis/index.js';
import { channelsOf, impulse, largestError, samplesOf } from '../../support/signals.js';
import { energy, hiss, RATES, signalOf } from './reference.js';

/** The time to −60 dB, from the span between −5 and −35 dB of Schroeder's backward integral. */
function reverberationTime(response: Float32Array, rate: number) {
  const left = new Float64Array(response.length + 1);
  for (let n = response.length - 1; n >= 0; n--) left[n] = left[n + 1] + response[n] ** 2;
  const frameAt = (db: number) => left.findIndex((rest) => rest < left[0] * 10 ** (db / 10));
  return (2 * (frameAt(-35) - frameAt(-5))) / rate;
}

/** Listeners notice 5%. */
const expectTime = (actual: number, expected: number) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(0.05);

describe.each(RATES)('at %i Hz', (rate) => {
  const click = impulse(1, rate);
  const [left, right] = channelsOf(click.reverb({ damping: 0, mix: 1 }));
  const part = (from: number, to: number) => left.subarray(from * rate, to * rate);

  test.each([0.5, 2, 5])(
    'a decay of %d s is the time to −60 dB, at about the power of the input',
    (decay) => {
      for (const side of channelsOf(click.reverb({ decay, damping: 0, mix: 1 }))) {
        expectTime(reverberationTime(side, rate), decay);
        expect(Math.abs(10 * Math.log10(energy(side)))).toBeLessThan(1.5);
      }
    },
  );

  test('it is as dense as Gaussian noise from 100 ms on', () => {
    for (const start of [0.1, 0.2, 1]) {
      const window = part(start, start + 0.1);
      const deviation = Math.sqrt(energy(window) / window.length);
      const outliers = window.filter((x) => Math.abs(x) > deviation).length / window.length;
      // Abel and Huang's echo density: erfc(1/√2) of a Gaussian lies beyond one deviation.
      expect(outliers / 0.3173).toBeGreaterThan(0.85);
    }
  });

  test('its sides are uncorrelated', () => {
    const product = left.reduce((sum, x, n) => sum + x * right[n], 0);
    expect(Math.abs(product) / Math.sqrt(energy(left) * energy(right))).toBeLessThan(0.1);
  });

  test('the spectrum of its late tail is close to that of noise, where a bank of combs rings', () => {
    /** Mean power² over (mean power)². It is 2 for noise, and grows as resonances stand apart. */
    function peakiness(response: Float32Array) {
      const probes = Array.from({ length: 500 }, (_, i) => 100 + 2 * i);
      const late = response.subarray(1.5 * rate, 2 * rate);
      const powers = frequencyResponse(late, rate, probes).map(({ gain }) => gain ** 2);
      const total = (of: number[]) => of.reduce((sum, x) => sum + x);
      return (probes.length * total(powers.map((power) => power ** 2))) / total(powers) ** 2;
    }
    const combs = [0.03, 0.037, 0.041, 0.044].map((delay) =>
      click.delayReverb({ delay, feedback: 1000 ** (-delay / 2), mix: 1 }),
    );
    expect(peakiness(left)).toBeLessThan(3);
    expect(peakiness(samplesOf(mix(combs)))).toBeGreaterThan(3);
  });

  test('damping shortens the decay by its formula', () => {
    const wet = click.reverb({ mix: 1 }).left();
    for (const hz of [500, 2000]) {
      const band = samplesOf(wet.bpf(hz, 2).bpf(hz, 2).bpf(hz, 2));
      expectTime(reverberationTime(band, rate), 2 / (1 + 0.3 * (hz / 4000) ** 2));
    }
  });

  test('a decay signal takes hold of a tail that is already sounding', () => {
    const decay = signalOf(rate, 1, (t) => (t < 0.5 ? 10 : 1));
    const tail = samplesOf(click.reverb({ decay, damping: konst(0), mix: 1, tail: 2 }));
    expectTime(reverberationTime(tail.subarray(0.7 * rate), rate), 1);
  });
});

test('it lasts until −90 dB, unless told otherwise', () => {
  const options = [{}, { decay: 4 }, { decay: 0 }, { decay: konst(1) }, { tail: 0 }];
  expect(options.map((each) => silence(1).reverb(each).duration)).toEqual([4, 7, 1, 11, 1]);
});

test('mix blends the dry and the wet signals', () => {
  const dry = hiss(48_000, 0.2);
  const at = (share?: number) => channelsOf(fromBuffer(dry).reverb({ mix: share, tail: 0 }));
  const [none, usual, wet] = [at(0), at(), at(1)];
  for (const side of [0, 1]) {
    expect(largestError(none[side], dry)).toBe(0);
    expect(largestError(usual[side], (n) => 0.7 * dry[n] + 0.3 * wet[side][n])).toBeLessThan(1e-6);
  }
});

test('a sound on one side fills both, and more channels go in pairs', () => {
  const options = { decay: 0.5, mix: 1 };
  const [click, quiet] = [impulse(), silence(1 / 48_000)];
  const oneSided = channelsOf(stereo(click, quiet).reverb(options));
  expect(Math.abs(10 * Math.log10(energy(oneSided[0]) / energy(oneSided[1])))).toBeLessThan(1.5);
  const five = channelsOf(merge(quiet, quiet, click, quiet, click).reverb(options));
  expect(five.length).toBe(5);
  expect(energy(five[0]) + energy(five[1])).toBe(0);
  expect(largestError(five[3], oneSided[1])).toBeLessThan(1e-7);
  expect(largestError(five[4], samplesOf(click.reverb(options)))).toBeLessThan(1e-7);
});
