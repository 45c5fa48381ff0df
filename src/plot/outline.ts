import { finiteChunks, type PlotSource } from './source.js';

/** What the line through one channel's samples covers in each column of a picture. */
export class Outline {
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  readonly #energies: Float64Array;
  readonly #columnsPerFrame: number;
  #frame = 0;
  #previous = 0;

  constructor(
    private readonly columns: number,
    frames: number,
  ) {
    this.lows = new Float64Array(columns).fill(Infinity);
    this.highs = new Float64Array(columns).fill(-Infinity);
    this.#energies = new Float64Array(columns);
    this.#columnsPerFrame = columns / frames;
  }

  add(samples: Float32Array): void {
    const columnsPerFrame = this.#columnsPerFrame;
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index];
      const place = this.#frame * columnsPerFrame;
      const from = Math.max(0, (this.#frame - 1) * columnsPerFrame);
      // Where the line crosses an edge, it belongs to the columns on both sides.
      for (let edge = Math.floor(from) + 1; edge <= place; edge++) {
        const value = sample + ((this.#previous - sample) * (place - edge)) / columnsPerFrame;
        this.#include(edge - 1, value);
        this.#include(edge, value);
      }
      this.#include(Math.floor(place), sample);
      this.#energies[Math.floor(place)] += sample * sample;
      this.#previous = sample;
      this.#frame++;
    }
  }

  /** Whether the line reaches this column. It ends on the last sample, before the right edge. */
  covers(column: number): boolean {
    return this.lows[column] <= this.highs[column];
  }

  rms(column: number): number {
    return Math.sqrt(this.#energies[column] * this.#columnsPerFrame);
  }

  peak(column: number): number {
    return Math.max(0, this.highs[column], -this.lows[column]);
  }

  get largestPeak(): number {
    return Math.max(...Array.from({ length: this.columns }, (_, column) => this.peak(column)));
  }

  #include(column: number, value: number): void {
    if (value < this.lows[column]) this.lows[column] = value;
    if (value > this.highs[column]) this.highs[column] = value;
  }
}

export function measureOutlines(source: PlotSource, columns: number): Outline[] {
  const outlines = Array.from(
    { length: source.channels },
    () => new Outline(columns, source.frames),
  );
  for (const chunk of finiteChunks(source)) {
    outlines.forEach((outline, channel) => outline.add(chunk[channel]));
  }
  return outlines;
}

export function channelName(channel: number, channels: number): string {
  return channels === 2 ? ['left', 'right'][channel] : `channel ${channel}`;
}
