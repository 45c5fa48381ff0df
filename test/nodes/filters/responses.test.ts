import { describe, expect, test } from 'vitest';
import { fromBuffer, konst } from 'wavegraph';
import { frequencyResponse } from '../../../src/analysis/index.js';
import { impulse, largestError, peakOf, samplesOf } from '../../support/signals.js';
import { fromDb, hiss, RATES, sampled, signalOf, sine, toDb, TURN } from '../effects/reference.js';

/** |c₀ + c₁s + c₂s²| at s = iω. */
const size = ([c0, c1, c2 = 0]: number[], ω: number) => Math.hypot(c0 - c2 * ω * ω, c1 * ω);

/** Analogue prototypes at a cutoff of 1, as numerator and denominator. `a` is the root of the gain. */
const PROTOTYPES: Record<string, (q: number, a: number) => number[][]> = {
  lpf: (q) => [[1, 0, 0], [1, 1 / q, 1]],
  hpf: (q) => [[0, 0, 1], [1, 1 / q, 1]],
  bpf: (q) => [[0, 1 / q, 0], [1, 1 / q, 1]],
  notch: (q) => [[1, 0, 1], [1, 1 / q, 1]],
  bell: (q, a) => [[1, a / q, 1], [1, 1 / (a * q), 1]],
  lowShelf: (_, a) => [[a * a, a * Math.sqrt(2 * a), a], [1, Math.sqrt(2 * a), a]],
  highShelf: (_, a) => [[a, a * Math.sqrt(2 * a), a * a], [a, Math.sqrt(2 * a), 1]],
}; // prettier-ignore

function apply(name: string, s, freq, q, db) {
  if (name.endsWith('Shelf')) return s[name](freq, db);
  return name === 'bell' ? s.bell(freq, db, q) : s[name](freq, q);
}

/** The largest gap in dB from a formula, within two octaves of `hz`. A null has no level in dB. */
function responseError(
  response: Float32Array,
  rate: number,
  hz: number,
  gainAt: (hz: number) => number,
) {
  const probes = [0.25, 0.5, 0.9, 1, 1.05, 2, 4]
    .map((ratio) => ratio * hz)
    .filter((f) => f < 0.49 * rate && gainAt(f) > 1e-4);
  const points = frequencyResponse(response, rate, probes);
  return Math.max(
    ...points.map(({ frequency, gainDb }) => Math.abs(gainDb - toDb(gainAt(frequency)))),
  );
}

const cutoffs = (rate: number) => [20, 200, 2000, 0.45 * rate];

describe.each(RATES)('at %i Hz', (rate) => {
  const warped = (hz: number) => Math.tan((Math.PI * hz) / rate);

  test.each(Object.keys(PROTOTYPES))(
    '%s is the bilinear transform of its prototype, to 0.01 dB',
    (name) => {
      for (const freq of cutoffs(rate)) {
        for (const [q, db] of [
          [0.7071, -18],
          [5, 9],
        ]) {
          const [above, below] = PROTOTYPES[name](q, fromDb(db / 2));
          const gainAt = (hz) =>
            size(above, warped(hz) / warped(freq)) / size(below, warped(hz) / warped(freq));
          // The sharpest of these rings for 8.4/π cycles in each time constant.
          const frames = Math.ceil((40 * rate) / freq) + 1000;
          const steady = (x: number) => signalOf(rate, 0.001, () => x);
          for (const param of [(x: number) => x, steady]) {
            const response = samplesOf(
              apply(name, impulse(frames, rate), param(freq), param(q), param(db)),
            );
            expect(responseError(response, rate, freq, gainAt), `${freq} Hz, q ${q}`).toBeLessThan(
              0.01,
            );
          }
        }
      }
    },
  );

  test('lowpass, highpass and bandpass have the responses of their recurrences, to 0.01 dB', () => {
    const pole = (w: number, hz: number) =>
      Math.hypot(1 + w - Math.cos((TURN * hz) / rate), Math.sin((TURN * hz) / rate));
    for (const cutoff of cutoffs(rate)) {
      const w = (TURN * cutoff) / rate;
      const low = (hz) => w / pole(w, hz);
      const high = (hz, of = w) => pole(0, hz) / pole(of, hz);
      const click = impulse(Math.ceil(40 / w) + 100, rate);
      const errorOf = (s, gainAt) => responseError(samplesOf(s), rate, cutoff, gainAt);
      expect(errorOf(click.lowpass({ cutoff }), low)).toBeLessThan(0.01);
      expect(errorOf(click.highpass({ cutoff }), high)).toBeLessThan(0.01);
      const band = click.bandpass({ lowCutoff: cutoff / 2, highCutoff: cutoff });
      expect(errorOf(band, (hz) => low(hz) * high(hz, w / 2))).toBeLessThan(0.01);
    }
  });

  test('the one-pole filters follow a cutoff that changes on every frame', () => {
    const [x, cutoffsHz] = [hiss(rate, 0.05), hiss(rate, 0.05, 1000, 2).map((hz) => hz + 1100)];
    const [s, cutoff] = [x, cutoffsHz].map((samples) => fromBuffer(samples, rate));
    const w = (n: number) => (TURN * cutoffsHz[n]) / rate;
    let [low, high] = [0, 0];
    expect(
      largestError(
        samplesOf(s.lowpass({ cutoff })),
        (n) => (low += ((x[n] - low) * w(n)) / (1 + w(n))),
      ),
    ).toBeLessThan(1e-6);
    expect(
      largestError(
        samplesOf(s.highpass({ cutoff })),
        (n) => (high = (high + x[n] - (x[n - 1] ?? 0)) / (1 + w(n))),
      ),
    ).toBeLessThan(2e-6);
  });

  test('lpf and hpf follow a cutoff that changes on every frame', () => {
    const [x, hz] = [hiss(rate, 0.05), hiss(rate, 0.05, 1000, 2).map((hz) => hz + 1100)];
    let [first, second] = [0, 0];
    const expected = Array.from(x, (now, n) => {
      const g = warped(hz[n]);
      const high = (now - (g + 0.5) * first - second) / (1 + g * (g + 0.5));
      const band = g * high + first;
      const low = g * band + second;
      [first, second] = [band + g * high, low + g * band];
      return { low, high };
    });
    const [s, freq] = [x, hz].map((samples) => fromBuffer(samples, rate));
    expect(largestError(samplesOf(s.lpf(freq, 2)), (n) => expected[n].low)).toBeLessThan(1e-5);
    expect(largestError(samplesOf(s.hpf(freq, 2)), (n) => expected[n].high)).toBeLessThan(1e-5);
  });

  test('dcBlock is a first-order high-pass at 10 Hz, and leaves no offset at all', () => {
    const response = samplesOf(impulse(rate / 2, rate).dcBlock());
    for (const hz of [10, 100, 1000]) {
      expect(responseError(response, rate, hz, (f) => 1 / Math.hypot(1, 10 / f))).toBeLessThan(
        0.01,
      );
    }
    expect(samplesOf(konst(1).dcBlock(), { sampleRate: rate, duration: 1 }).at(-1)).toBe(0);
  });

  test('notch takes 80 dB from its own frequency', () => {
    expect(
      peakOf(samplesOf(signalOf(rate, 1, sine(50)).notch(50)).subarray(rate / 2)),
    ).toBeLessThan(1e-4);
  });

  test.each(Object.keys(PROTOTYPES))(
    '%s at a Q of 20 stays bounded under a wild cutoff',
    (name) => {
      const s = fromBuffer(hiss(rate, 0.5), rate);
      const patterns: [values: number[], frames: number][] = [
        [[20, 20_000], 3],
        [[-500, rate, 0, 1000, rate / 2], 3],
        [[rate, 1000], 0.2 * rate],
      ];
      for (const [values, frames] of patterns) {
        const jumps = sampled(
          rate,
          0.5,
          (t) => values[Math.floor((t * rate) / frames) % values.length],
        );
        // Noise of variance 1/3 gives each state a variance of g·Q/3, which a fall in cutoff lets out.
        const g = warped(Math.min(0.49 * rate, Math.max(...values)));
        const fiveDeviations = 5 * Math.sqrt((g * 20) / 3);
        const filtered = samplesOf(apply(name, s, fromBuffer(jumps, rate), 20, 6));
        expect(peakOf(filtered)).toBeLessThan(fiveDeviations);
      }
    },
  );
});

test('a cut undoes the same boost', () => {
  const x = hiss(48_000, 0.1);
  for (const name of ['bell', 'lowShelf', 'highShelf']) {
    expect(largestError(samplesOf(fromBuffer(x)[name](700, 12)[name](700, -12)), x)).toBeLessThan(
      1e-5,
    );
  }
});

test('bad arguments name the function and the argument', () => {
  const s = impulse();
  expect(() => s.hpf(0)).toThrow(/hpf: freq must be .* above 0/);
  expect(() => s.bell(1000, 500)).toThrow(/bell: db must be .* from -120 to 120/);
  expect(() => s.bandpass({ lowCutoff: 100 } as never)).toThrow(/bandpass: highCutoff must be/);
  expect(() => s.highpass({ cutof: 100 } as never)).toThrow(/highpass: unknown option .*cutoff/);
});
