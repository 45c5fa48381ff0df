import { copyFrames } from '../../graph/index.js';
import { nextPowerOfTwo, realFft, type RealFft } from '../common/fft.js';
import { InputWindow, type StreamOptions } from '../common/input-window.js';

/** An impulse response, cut into blocks and transformed once, for any number of convolvers. */
export class PartitionedResponse {
  readonly blockFrames: number;
  /** For each channel, the spectrum of each block. */
  readonly spectra: readonly (readonly Float64Array[])[];

  constructor(
    channels: readonly Float32Array[],
    /** How many of its frames come before the impulse. */
    readonly earlyFrames = 0,
  ) {
    const frames = Math.max(1, ...channels.map((samples) => samples.length));
    // Longer blocks need fewer products, but their transforms come in larger bursts. Those of
    // 4,096 frames still take a small part of one 128-frame period.
    const blockFrames = Math.min(4096, Math.max(64, nextPowerOfTwo(frames / 4)));
    const fft = realFft(2 * blockFrames);
    const padded = new Float64Array(fft.size);
    this.blockFrames = blockFrames;
    this.spectra = channels.map((samples) =>
      Array.from({ length: Math.ceil(frames / blockFrames) }, (_, block) => {
        const spectrum = fft.createSpectrum();
        padded.fill(0).set(samples.subarray(block * blockFrames, (block + 1) * blockFrames));
        fft.forward(padded, spectrum);
        return spectrum;
      }),
    );
  }
}

/**
 * Convolution by uniformly partitioned overlap-save. It reads one block ahead. While a block plays,
 * the next one's input is pulled and its older partitions are summed at the same pace, so only the
 * transforms and one product fall on the boundary.
 */
export class Convolver {
  /** The wider of the input and the response: a mono one spreads over the other's channels. */
  private readonly outputChannels: number;
  private readonly response: PartitionedResponse;
  private readonly input: InputWindow;
  private readonly fft: RealFft;
  /** For each input channel, a ring of its past blocks' spectra. */
  private readonly history: Float64Array[][];
  /** For each output channel, the next block's spectrum so far. */
  private readonly sums: Float64Array[];
  /** For each output channel, the last inverse transform, whose second half is playing. */
  private readonly playing: Float64Array[];
  private readonly scratch: Float64Array;
  private readonly partitions: number;
  private nextSlot = 0;
  private partitionsSummed = 0;
  private framesPlayed = 0;
  private started = false;

  constructor(options: StreamOptions & { readonly response: PartitionedResponse }) {
    const { channels, response } = options;
    const responseChannels = response.spectra.length;
    const fft = realFft(2 * response.blockFrames);
    const spectra = (length: number): Float64Array[] =>
      Array.from({ length }, () => fft.createSpectrum());
    this.outputChannels = Math.max(channels, responseChannels);
    this.response = response;
    this.partitions = response.spectra[0].length;
    this.fft = fft;
    this.input = new InputWindow(options, fft.size);
    this.history = Array.from({ length: channels }, () => spectra(this.partitions));
    this.sums = spectra(this.outputChannels);
    this.playing = this.sums.map(() => new Float64Array(fft.size));
    this.scratch = new Float64Array(fft.size);
  }

  process(frames: number, outputs: readonly Float32Array[]): void {
    if (!this.started) {
      this.started = true;
      this.input.advance(this.response.blockFrames);
      this.finishBlock();
      this.play(this.response.earlyFrames, []);
    }
    this.play(frames, outputs);
  }

  private play(frames: number, outputs: readonly Float32Array[]): void {
    const { blockFrames } = this.response;
    for (let done = 0; done < frames;) {
      const count = Math.min(frames - done, blockFrames - this.framesPlayed);
      const from = blockFrames + this.framesPlayed;
      for (let channel = 0; channel < outputs.length; channel++) {
        copyFrames(this.playing[channel], from, outputs[channel], done, count);
      }
      done += count;
      this.framesPlayed += count;
      this.input.advance(count);
      const due = Math.floor(((this.partitions - 1) * this.framesPlayed) / blockFrames);
      while (this.partitionsSummed < due) this.addPartition(++this.partitionsSummed);
      if (this.framesPlayed === blockFrames) this.finishBlock();
    }
  }

  private finishBlock(): void {
    const { fft, input, scratch } = this;
    for (let channel = 0; channel < this.history.length; channel++) {
      copyFrames(input.channels[channel], input.end - fft.size, scratch, 0, fft.size);
      fft.forward(scratch, this.history[channel][this.nextSlot]);
    }
    this.addPartition(0);
    for (let channel = 0; channel < this.outputChannels; channel++) {
      fft.inverse(this.sums[channel], this.playing[channel]);
      this.sums[channel].fill(0);
    }
    this.nextSlot = (this.nextSlot + 1) % this.partitions;
    this.partitionsSummed = 0;
    this.framesPlayed = 0;
  }

  /** Adds the product of the input `age` blocks ago and the response `age` blocks in. */
  private addPartition(age: number): void {
    const { history, partitions } = this;
    const { spectra } = this.response;
    const slot = (this.nextSlot - age + partitions) % partitions;
    for (let channel = 0; channel < this.outputChannels; channel++) {
      const sum = this.sums[channel];
      const x = history[channel % history.length][slot];
      const h = spectra[channel % spectra.length][age];
      for (let at = 0, end = sum.length; at < end; at += 2) {
        const real = x[at] * h[at] - x[at + 1] * h[at + 1];
        const imaginary = x[at] * h[at + 1] + x[at + 1] * h[at];
        sum[at] += real;
        sum[at + 1] += imaginary;
      }
    }
  }
}
