import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import * as w from 'wavegraph';
import { feedback, fromBuffer, konst, line, register, sample, sinosc } from 'wavegraph';
import { SimdFft } from '../../../nodes/common/simd-fft.js';
import { Convolver } from '../../../nodes/spectral/convolver.js';
import { PartitionedResponse } from '../../../nodes/spectral/partitioned-response.js';
import { whiteNoise } from '../../analysis/signals.js';
import { expectClose } from '../../support/laws.js';
import { assertProperty } from '../../support/property.js';
import { scratchFolder } from '../../support/scratch.js';
import { channelsOf, impulse, largestError, RATE, samplesOf } from '../../support/signals.js';
import { RATES, sine } from '../models/support.js';
import { run, streamOf } from './streams.js';

const pathOf = scratchFolder();

const noises = (channels: number, frames: number) =>
  Array.from({ length: channels }, (_, channel) => whiteNoise(frames, frames + channel));

/** The transforms have 32-bit floats. This is −120 dB of the peak: some eight of their steps. */
const FFT_ROUNDING = 1e-6;

/** The sum of the convolutions of each [input, response]. */
function convolutionOf(...pairs: Float32Array[][]) {
  const sums = new Float64Array(pairs[0][0].length + pairs[0][1].length);
  for (const [x, h] of pairs) {
    x.forEach((sample, i) => {
      if (sample !== 0) for (let j = 0; j < h.length; j++) sums[i + j] += sample * h[j];
    });
  }
  return sums;
}

test.each([
  [1, 1, 1],
  [1, 2, 65],
  [2, 1, 1000],
  [1, 4, 100],
  [2, 2, 30_001],
])('%i channels through %i of %i frames are the convolution sum', (inputs, responses, length) => {
  const [input, response] = [noises(inputs, 300), noises(responses, length)];
  const expected = Array.from({ length: Math.max(inputs, responses) }, (_, c) =>
    convolutionOf([input[c % inputs], response[c % responses]]),
  );
  for (const given of [response, fromBuffer(response)]) {
    expectClose(channelsOf(fromBuffer(input).convolve(given)), expected, FFT_ROUNDING);
  }
});

test('four channels on stereo are LL, LR, RL and RR', () => {
  const [[l, r], response] = [noises(2, 300), noises(4, 3000)];
  const [ll, lr, rl, rr] = response;
  const expected = [convolutionOf([l, ll], [r, rl]), convolutionOf([l, lr], [r, rr])];
  expectClose(channelsOf(fromBuffer([l, r]).convolve(response)), expected, FFT_ROUNDING);
});

test('any length, with silences and in any calls, is the sum, and reads no further than it says', () => {
  const nearBorders = fc.tuple(fc.integer({ min: 0, max: 17 }), fc.integer({ min: -1, max: 1 }));
  const property = fc.property(
    fc.oneof(
      nearBorders.map(([power, beside]) => 2 ** power + beside),
      fc.nat(400_000),
    ),
    fc.boolean(),
    fc.array(fc.nat(70_000), { minLength: 1, maxLength: 8 }),
    fc.array(fc.integer({ min: 16, max: 700 }), { minLength: 1, maxLength: 3 }),
    (taps, readsAhead, clicks, sizes) => {
      const [x, h] = [new Float32Array(Math.max(...clicks) + 1), whiteNoise(taps)];
      for (const frame of clicks) x[frame] = Math.cos(frame);
      const response = new PartitionedResponse([h], { readsAhead });
      const stream = streamOf([x]);
      let pulled = 0;
      const pull = (frames, into) => {
        pulled += frames;
        stream.pull(frames, into);
      };
      const frames = x.length + taps;
      const convolver = new Convolver({ channels: 1, pull, response });
      const output = run(convolver, frames, { sizes });
      convolver.close();
      expectClose(output, [convolutionOf([x, h])], FFT_ROUNDING);
      expect(pulled - frames).toBeLessThanOrEqual(readsAhead ? 32_768 : 0);
    },
  );
  assertProperty(property, 25);
});

test('convolvers that fill many workspaces, or take over closed ones, do not hear each other', () => {
  const responses = [1, 2].map((seed) => new PartitionedResponse([whiteNoise(300_000, seed)]));
  const start = (x: ArrayLike<number>, n: number) =>
    new Convolver({ ...streamOf([x]), response: responses[n % 2] });
  for (const loud of [0, 1].map((n) => start(whiteNoise(30_000), n))) {
    run(loud, 30_000);
    loud.close();
    loud.close();
  }
  const convolvers = Array.from({ length: 40 }, (_, n) => start([n + 1], n));
  for (const first of [0, 10_000]) {
    convolvers.forEach((convolver, n) => {
      const taps = responses[n % 2].channels[0].subarray(first, first + 10_000);
      expectClose(run(convolver, 10_000), [taps.map((tap) => tap * (n + 1))], FFT_ROUNDING);
    });
  }
});

test('a streamed file, which is read ahead, gives what its samples in memory do', async () => {
  const input = fromBuffer(noises(2, 20_000));
  const path = await w.save(input, pathOf('input'), { format: 'float32' });
  for (const response of [noises(1, 5), noises(4, 20_000)]) {
    const [streamed, whole] = [w.readSound(path), input].map((s) => s.convolve(response));
    expectClose(channelsOf(streamed), channelsOf(whole), FFT_ROUNDING);
  }
});

test('the work of a long response is spread over its blocks', () => {
  const response = new PartitionedResponse([whiteNoise(5 * RATE)]);
  const convolver = new Convolver({ ...streamOf(noises(2, 70_000)), response });
  const transforms = ['forward', 'inverse'].map((name) => vi.spyOn(SimdFft.prototype, name));
  const points = Array.from({ length: 128 }, () => {
    for (const spy of transforms) spy.mockClear();
    run(convolver, 512, { channels: 2 });
    return transforms.flatMap((spy) => spy.mock.contexts).reduce((sum, fft) => sum + fft.size, 0);
  });
  for (const spy of transforms) spy.mockRestore();
  // If the longest blocks were transformed on their boundary, it would be over six times.
  const mean = points.reduce((a, b) => a + b) / points.length;
  expect(Math.max(...points) / mean).toBeLessThan(4);
});

test.each([8000, 44_100, 96_000])(
  'a response at %i Hz is the same however it is given',
  async (rate) => {
    const taps = whiteNoise(200).with(0, 1);
    const path = await w.save(fromBuffer(taps, rate), pathOf('response'), { format: 'float32' });
    const halved = fromBuffer(taps, rate).gain(0.5);
    const forms = [w.readSound(path), w.render(w.readSound(path)), w.mix(halved, halved)];
    for (const sampleRate of RATES) {
      const through = (given) =>
        channelsOf(w.saw(220).trim(0, 0.02).convolve(given), { sampleRate });
      for (const given of forms) expectClose(through(given), through(path));
    }
  },
);

test('a response that is a signal is not computed until it is heard, and then only once', () => {
  let calls = 0;
  const response = fromBuffer([1, 0.5], 44_100).map((x) => (calls++, x));
  const notes = [0, 1, 2].map((n) =>
    impulse()
      .convolve(response)
      .timeshift(n / 100),
  );
  expect(calls).toBe(0);
  samplesOf(w.mix(notes));
  expect(calls).toBe(2);
});

test.each(RATES)('a recorded response keeps its gain and timing at %i Hz', (sampleRate) => {
  const response = sample([1, 0, 0, -0.5], { sampleRate: 22_050 });
  const output = samplesOf(sinosc(1, 1000).convolve(response), { sampleRate, duration: 0.1 });
  const at = (frame: number) => (1000 * (frame + 400)) / sampleRate;
  const expected = (n: number) => sine(at(n)) - 0.5 * sine(at(n) - 3000 / 22_050);
  expect(largestError(output.subarray(400), expected)).toBeLessThan(10 ** (-110 / 20));
});

test('mix blends, and tail overrides the ring-out', () => {
  register('echo', [0, 0, 1]);
  const output = samplesOf(impulse(2).convolve('echo', { mix: 0.25 }));
  expect(largestError(output, [0.75, 0, 0.25, 0, 0])).toBeLessThan(1e-7);
  const opening = samplesOf(konst(1).convolve([0.5], { mix: line(0, 4 / RATE, 1) }), {
    duration: 6 / RATE,
  });
  expect(largestError(opening, [1, 0.875, 0.75, 0.625, 0.5, 0.5])).toBeLessThan(1e-7);
  expect(impulse(2).convolve('echo', { tail: 0 }).duration).toBe(2 / RATE);
  expect(samplesOf(impulse(2).convolve([]))).toEqual(new Float32Array(2));
});

test('a response that cannot be used is refused', () => {
  const s = fromBuffer(noises(2, 9));
  expect(() => s.convolve(noises(3, 9))).toThrow('convolve: cannot combine signals of 2 and 3');
  expect(() => s.convolve([1, NaN])).toThrow('convolve: response must hold only finite');
  expect(() => s.convolve(konst(1))).toThrow('convolve: response must be finite');
  expect(() => s.convolve(sample([1], { looping: true }))).toThrow('at most 600 seconds');
  expect(() => feedback((y) => y.convolve([1]))).toThrow('convolve: inside a feedback loop');
});
