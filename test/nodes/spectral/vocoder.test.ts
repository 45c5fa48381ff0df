import { describe, expect, test } from 'vitest';
import { PitchShifter } from '../../../nodes/spectral/pitch-shifter.js';
import { TimeStretcher } from '../../../nodes/spectral/time-stretcher.js';
import { aliasing, gainToDb, pitch, rms, spectrum } from '../../../src/analysis/index.js';
import { centsBetween, sines, whiteNoise } from '../../analysis/signals.js';
import { largestError, run, streamOf } from './streams.js';

const RATE = 48_000;
const shifter = (input: ArrayLike<number>[], options = {}) =>
  new PitchShifter({ ...streamOf(input), sampleRate: RATE, ...options });
const stretcher = (input: ArrayLike<number>[], factor: number) =>
  new TimeStretcher({ ...streamOf(input), sampleRate: RATE, factor });

/** The promise for a full-scale sine: within 2 cents and 1 dB, and all else under −40 dB. */
function expectPureTone(samples: Float32Array, hz: number, sampleRate = RATE) {
  const { amplitudeAt, powerBetween, spreadHz } = spectrum(samples, sampleRate);
  const rest = powerBetween(0, hz - spreadHz) + powerBetween(hz + spreadHz, sampleRate);
  expect(centsBetween(pitch(samples, sampleRate), hz)).toBeLessThan(2);
  expect(Math.abs(gainToDb(amplitudeAt(hz)))).toBeLessThan(1);
  expect(gainToDb(Math.sqrt(2 * rest))).toBeLessThan(-40);
}

const burstAt = (centre: number) =>
  sines(2 * centre, RATE, [2000]).map(
    (x, frame) => x * Math.exp(-(((frame - centre) / 1500) ** 2)),
  );
const centreOf = (samples: Float32Array) =>
  samples.reduce((sum, x, frame) => sum + frame * x * x, 0) / (samples.length * rms(samples) ** 2);

describe('PitchShifter', () => {
  test.each([
    [20, RATE],
    [55, RATE],
    [440, RATE],
    [9001, RATE],
    [440, 8000],
    [1007, 44_100],
    [41, 96_000],
  ])('shifts a sine of %i Hz cleanly at a rate of %i', (hz, sampleRate) => {
    const input = sines(1.2 * sampleRate, sampleRate, [hz]);
    for (const param of [-12, -0.3, 7, 12]) {
      const [output] = run(shifter([input], { sampleRate }), sampleRate, { param });
      expectPureTone(output.subarray(sampleRate / 10), hz * 2 ** (param / 12), sampleRate);
    }
  });

  test.each([{}, { windowSize: 256, hopSize: 100 }, { windowSize: 4096, hopSize: 2048 }])(
    'a shift of 0 returns the input, with %o',
    (options) => {
      const input = whiteNoise(9000);
      const [output] = run(shifter([input], options), 9000);
      expect(largestError(output, (frame) => input[frame])).toBeLessThan(1e-12);
    },
  );

  test('what would pass Nyquist vanishes', () => {
    const [output] = run(shifter([sines(20_000, RATE, [12_500])]), 12_000, { param: 12 });
    expect(gainToDb(rms(output.subarray(4000)) * Math.SQRT2)).toBeLessThan(-60);
  });

  test('the harmonics of a low voice stay harmonic, also those that are no peaks', () => {
    const formant = (hz: number) => 1 / (1 + ((hz - 600) / 150) ** 2) + 40 / hz;
    const partials = Array.from({ length: 20 }, (_, k) => 130 * (k + 1));
    const voice = sines(30_000, RATE, ...partials.map((hz) => [hz, formant(hz)]));
    const [output] = run(shifter([voice]), 24_000, { param: 4 });
    expect(aliasing(output.subarray(4000), RATE, 130 * 2 ** (4 / 12))).toBeLessThan(-20);
  });

  test('follows a shift that moves, and stays aligned afterwards', () => {
    const param = (frame: number) => (frame < 12_000 ? -7 : 5);
    const [tone] = run(shifter([sines(30_000, RATE, [1000])]), 24_000, { param });
    expectPureTone(tone.subarray(4000, 12_000), 1000 * 2 ** (-7 / 12));
    expectPureTone(tone.subarray(12_000), 1000 * 2 ** (5 / 12));
    const [burst] = run(shifter([burstAt(20_000)]), 30_000, { param });
    expect(Math.abs(centreOf(burst) - 20_000)).toBeLessThan(RATE / 1000);
  });

  test('keeps the level and phase between channels', () => {
    const input = [sines(20_000, RATE, [700]), sines(20_000, RATE, [700, 0.5, Math.PI / 2])];
    const [left, right] = run(shifter(input), 12_000, { channels: 2, param: 5 });
    const radius = left.map((x, frame) => Math.hypot(x, 2 * right[frame]));
    expect(largestError(radius, () => 1, 4000)).toBeLessThan(0.01);
  });

  test('sizes that cannot work are refused', () => {
    expect(() => shifter([[]], { windowSize: 1000 })).toThrow('windowSize must be a power of two');
    expect(() => shifter([[]], { hopSize: 513 })).toThrow('hopSize must be a whole number');
  });
});

describe.each([0.1, 0.5, 1.37, 4, 500])('TimeStretcher by %f', (factor) => {
  test('keeps the pitch and level of a sine', () => {
    const input = sines(Math.ceil(16_000 / factor) + 9000, RATE, [441]);
    expectPureTone(run(stretcher([input], factor), 16_000)[0].subarray(4000), 441);
  });

  test('starts at full level, on an input shorter than a window too', () => {
    const input = whiteNoise(200);
    const [start] = run(stretcher([input], factor), 200);
    expect(largestError(start, (frame) => input[frame])).toBeLessThan(1e-12);
    const [tone] = run(stretcher([sines(40_000, RATE, [3000])], factor), 2048);
    for (let from = 0; from < 2048; from += 64) {
      expect(Math.abs(gainToDb(rms(tone.subarray(from, from + 64)) * Math.SQRT2))).toBeLessThan(1);
    }
  });
});

test.each([0.5, 1.37, 4])(
  'a stretch by %f moves an event to that multiple of its time',
  (factor) => {
    const [output] = run(stretcher([burstAt(10_000)], factor), 20_000 * factor);
    expect(Math.abs(centreOf(output) - 10_000 * factor)).toBeLessThan(RATE / 1000);
  },
);
