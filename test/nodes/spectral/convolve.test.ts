import { expect, test } from 'vitest';
import { feedback, fromBuffer, konst, line, register, sample, sinosc } from 'wavegraph';
import { whiteNoise } from '../../analysis/signals.js';
import { channelsOf, impulse, largestError, RATE, samplesOf } from '../../support/signals.js';
import { RATES, sine } from '../models/support.js';

const noises = (channels: number, frames: number) =>
  Array.from({ length: channels }, (_, channel) => whiteNoise(frames, frames + channel));

test.each([
  [1, 1, 1],
  [1, 2, 65],
  [2, 1, 1000],
  [2, 2, 30_001],
])('%i channels through %i of %i frames are the convolution sum', (inputs, responses, length) => {
  const [input, response] = [noises(inputs, 300), noises(responses, length)];
  for (const given of [response, fromBuffer(response)]) {
    const outputs = channelsOf(fromBuffer(input).convolve(given));
    expect(outputs.length).toBe(Math.max(inputs, responses));
    outputs.forEach((output, c) => {
      const [x, h] = [input[c % inputs], response[c % responses]];
      const expected = new Float64Array(x.length + h.length);
      for (let i = 0; i < x.length; i++) {
        for (let j = 0; j < h.length; j++) expected[i + j] += x[i] * h[j];
      }
      // Sums stay under 32, where 32-bit floats round by 1e-6.
      expect(largestError(output, expected)).toBeLessThan(1e-6);
    });
  }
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
