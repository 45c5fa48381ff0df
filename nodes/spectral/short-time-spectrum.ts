import type ComplexFft from 'fft.js';

/** One Hann-windowed stretch of an analytic signal, in any number of channels. */
export class ShortTimeSpectrum {
  /** For each channel, all `size` bins as (real, imaginary) pairs. */
  readonly channels: readonly Float64Array[];
  /** For bins 0 to size/2, the power of all channels together. */
  readonly powers: Float64Array;
  /** For the same bins, how many bins higher the partial that fills each one lies, times its power. */
  readonly leanings: Float64Array;
  private readonly samples: Float64Array;
  private readonly unwindowed: Float64Array;

  constructor(
    channels: number,
    private readonly fft: ComplexFft,
  ) {
    const { size } = fft;
    this.channels = Array.from({ length: channels }, () => new Float64Array(2 * size));
    this.powers = new Float64Array(size / 2 + 1);
    this.leanings = new Float64Array(size / 2 + 1);
    this.samples = new Float64Array(2 * size);
    this.unwindowed = new Float64Array(2 * size);
  }

  /** `parts` holds every channel's real part, and then every channel's imaginary part. */
  analyse(parts: readonly Float32Array[], first: number): void {
    const { channels, samples } = this;
    this.powers.fill(0);
    this.leanings.fill(0);
    for (let channel = 0; channel < channels.length; channel++) {
      const real = parts[channel];
      const imaginary = parts[channels.length + channel];
      for (let frame = first, at = 0; at < samples.length; frame++, at += 2) {
        samples[at] = real[frame];
        samples[at + 1] = imaginary[frame];
      }
      this.fft.transform(this.unwindowed, samples);
      this.applyWindow(channels[channel]);
    }
  }

  /**
   * The Hann window is the weights −¼, ½, −¼ on neighbouring bins. The difference of the same
   * neighbours is the spectrum under the window's slope, which tells each bin's true frequency.
   */
  private applyWindow(windowed: Float64Array): void {
    const { unwindowed, powers, leanings } = this;
    const wrap = windowed.length - 1;
    for (let at = 0, bin = 0; at < wrap; at += 2, bin++) {
      const belowReal = unwindowed[(at - 2) & wrap];
      const belowImaginary = unwindowed[(at - 1) & wrap];
      const aboveReal = unwindowed[(at + 2) & wrap];
      const aboveImaginary = unwindowed[(at + 3) & wrap];
      const real = 0.5 * unwindowed[at] - 0.25 * (belowReal + aboveReal);
      const imaginary = 0.5 * unwindowed[at + 1] - 0.25 * (belowImaginary + aboveImaginary);
      windowed[at] = real;
      windowed[at + 1] = imaginary;
      if (bin >= powers.length) continue;
      powers[bin] += real * real + imaginary * imaginary;
      leanings[bin] +=
        0.25 * ((belowReal - aboveReal) * real + (belowImaginary - aboveImaginary) * imaginary);
    }
  }
}
