import { expect, test } from 'vitest';
import { realFft } from '../../../nodes/common/fft.js';
import { whiteNoise } from '../../analysis/signals.js';

test.each([4, 8, 16, 128, 256])('%i points match the defining sum, and come back', (size) => {
  const samples = Float64Array.from(whiteNoise(size));
  const fft = realFft(size);
  const bins = fft.createSpectrum();
  fft.forward(samples, bins);
  for (let bin = 0; bin <= size / 2; bin++) {
    const sum = (wave: (angle: number) => number) =>
      samples.reduce((total, x, n) => total + x * wave((-2 * Math.PI * bin * n) / size), 0);
    expect(bins[2 * bin]).toBeCloseTo(sum(Math.cos), 10);
    expect(bins[2 * bin + 1]).toBeCloseTo(sum(Math.sin), 10);
  }
  const back = new Float64Array(size);
  fft.inverse(bins, back);
  back.forEach((x, frame) => expect(x).toBeCloseTo(samples[frame], 13));
});

test('a size that is no power of two is refused', () => {
  expect(() => realFft(1000)).toThrow('power of two');
});
