export const RATES = [8000, 44_100, 48_000, 96_000];

export const sine = (cycles: number) => Math.sin(2 * Math.PI * cycles);

/** The amplitude of one frequency, by a Hann-windowed Fourier sum. */
export function amplitudeAt(samples: ArrayLike<number>, freq: number, sampleRate: number) {
  let [real, imaginary] = [0, 0];
  for (let n = 0; n < samples.length; n++) {
    const weighted = samples[n] * sine(n / samples.length / 2) ** 2;
    real += weighted * sine((freq * n) / sampleRate + 0.25);
    imaginary += weighted * sine((freq * n) / sampleRate);
  }
  return (4 * Math.hypot(real, imaginary)) / samples.length;
}
