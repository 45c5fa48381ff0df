/**
 * The output rate is at least 96 kHz, so the filter has from 20 kHz to 76 kHz to fall in, which is
 * 0.58 of that rate. Under a Blackman-Harris window the fall takes 8 / length: 16 frames will do.
 */
const FILTER_OUTPUT_FRAMES = 16;

/** Divides a very high rate by a whole number, keeping what is audible level and unaliased. */
export class Decimator {
  readonly #factor: number;
  readonly #channels: number;
  readonly #taps: Float64Array;
  /** A ring of the latest interleaved frames, one for each tap. */
  readonly #history: Float32Array;
  #oldest = 0;

  constructor(factor: number, channels: number) {
    this.#factor = factor;
    this.#channels = channels;
    this.#taps = lowPassTaps(FILTER_OUTPUT_FRAMES * factor, 0.5 / factor);
    this.#history = new Float32Array(this.#taps.length * channels);
  }

  /** Works in place on interleaved frames, and returns how many are left. */
  process(samples: Float32Array, frames: number): number {
    const channels = this.#channels;
    let kept = 0;
    for (let frame = 0; frame < frames; frame++) {
      for (let channel = 0; channel < channels; channel++) {
        this.#history[this.#oldest * channels + channel] = samples[frame * channels + channel];
      }
      this.#oldest = (this.#oldest + 1) % this.#taps.length;
      if (this.#oldest % this.#factor === 0) this.#filterInto(samples, kept++);
    }
    return kept;
  }

  #filterInto(samples: Float32Array, frame: number): void {
    const taps = this.#taps;
    const channels = this.#channels;
    for (let channel = 0; channel < channels; channel++) {
      let sum = 0;
      for (let tap = 0; tap < taps.length; tap++) {
        sum += taps[tap] * this.#history[((this.#oldest + tap) % taps.length) * channels + channel];
      }
      samples[frame * channels + channel] = sum;
    }
  }
}

/** A windowed sinc of even length with unit gain. `cutoff` is in cycles a frame. */
function lowPassTaps(length: number, cutoff: number): Float64Array {
  const taps = Float64Array.from({ length }, (_, tap) => {
    const offset = tap - (length - 1) / 2;
    const window = blackmanHarris((2 * Math.PI * offset) / length);
    return (window * Math.sin(2 * Math.PI * cutoff * offset)) / offset;
  });
  const gain = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / gain);
}

/** Harris's four-term window with side lobes at −92 dB, over −π to π. */
function blackmanHarris(x: number): number {
  return 0.35875 + 0.48829 * Math.cos(x) + 0.14128 * Math.cos(2 * x) + 0.01168 * Math.cos(3 * x);
}
