import { expect, test } from 'vitest';
import { Convolver, PartitionedResponse } from '../../../nodes/spectral/convolver.js';
import { whiteNoise } from '../../analysis/signals.js';
import { largestError, run, streamOf } from './streams.js';

const noises = (channels: number, frames: number) =>
  Array.from({ length: channels }, (_, channel) => whiteNoise(frames, frames + channel));
const convolver = (input: Float32Array[], response: Float32Array[]) =>
  new Convolver({ ...streamOf(input), response: new PartitionedResponse(response) });

test.each([
  [1, 1, 1],
  [1, 2, 65],
  [2, 1, 1000],
  [2, 2, 30_001],
])('%i channels through %i of %i frames are the convolution sum', (inputs, responses, length) => {
  const [input, response] = [noises(inputs, 300), noises(responses, length)];
  const processor = convolver(input, response);
  expect(processor.outputChannels).toBe(Math.max(inputs, responses));
  run(processor, length + 400, { channels: processor.outputChannels }).forEach((output, c) => {
    const [x, h] = [input[c % inputs], response[c % responses]];
    const expected = new Float64Array(output.length);
    for (let i = 0; i < x.length; i++) {
      for (let j = 0; j < h.length; j++) expected[i + j] += x[i] * h[j];
    }
    // Sums stay under 32, where 32-bit floats round by 1e-6.
    expect(largestError(output, (frame) => expected[frame])).toBeLessThan(1e-6);
  });
});

test('a response that cannot be used is refused', () => {
  expect(() => convolver(noises(2, 9), noises(3, 9))).toThrow('3 channels does not fit');
  expect(() => new PartitionedResponse([Float32Array.of(1, NaN)])).toThrow('finite');
});
