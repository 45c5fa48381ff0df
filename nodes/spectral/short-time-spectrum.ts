import type ComplexFft from 'fft.js';

/** The spectrum of one channel, or of several together. */
export interface Bins {
  /** For each channel, all `size` bins as (real, imaginary) pairs. */
  readonly channels: readonly Float64Array[];
  /** For bins 0 to size/2, the power of all channels together. */
  readonly powers: Float64Array;
  /**
   * For the same bins, how many bins higher the partial that fills each one lies, times its power.
   */
  readonly leanings: Float64Array;
}

/** One Hann-windowed stretch of an analytic signal, in any number of channels. */
export class ShortTimeSpectrum {
  readonly each: readonly Bins[];
  readonly together: Bins;
  private readonly samples: Float64Array;
  private readonly unwindowed: Float64Array;

  constructor(
    channels: number,
    private readonly fft: ComplexFft,
  ) {
    const { size } = fft;
    const binsOf = (spectra: readonly Float64Array[]): Bins => ({
      channels: spectra,
      powers: new Float64Array(size / 2 + 1),
      leanings: new Float64Array(size / 2 + 1),
    });
    const spectra = Array.from({ length: channels }, () => new Float64Array(2 * size));
    this.each = spectra.map((spectrum) => binsOf([spectrum]));
    this.together = channels === 1 ? this.each[0] : binsOf(spectra);
    this.samples = new Float64Array(2 * size);
    this.unwindowed = new Float64Array(2 * size);
  }

  /** `parts` holds every channel's real part, and then every channel's imaginary part. */
  analyse(parts: readonly Float32Array[], first: number): void {
    const { each, samples } = this;
    for (let channel = 0; channel < each.length; channel++) {
      const real = parts[channel];
      const imaginary = parts[each.length + channel];
      for (let frame = first, at = 0; at < samples.length; frame++, at += 2) {
        samples[at] = real[frame];
        samples[at + 1] = imaginary[frame];
      }
      this.fft.transform(this.unwindowed, samples);
      this.applyWindow(each[channel]);
    }
    if (each.length > 1) this.addChannels();
  }

  private addChannels(): void {
    const { powers, leanings } = this.together;
    powers.fill(0);
    leanings.fill(0);
    for (const one of this.each) {
      for (let bin = 0; bin < powers.length; bin++) {
        powers[bin] += one.powers[bin];
        leanings[bin] += one.leanings[bin];
      }
    }
  }

  /**
   * The Hann window is the weights −¼, ½, −¼ on neighbouring bins. The difference of the same
   * neighbours is the spectrum under the window's slope, which tells each bin's true frequency.
   */
  private applyWindow({ channels, powers, leanings }: Bins): void {
    const { unwindowed } = this;
    const windowed = channels[0];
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
      powers[bin] = real * real + imaginary * imaginary;
      leanings[bin] =
        0.25 * ((belowReal - aboveReal) * real + (belowImaginary - aboveImaginary) * imaginary);
    }
  }
}
