import { createChannels } from '../../graph/index.js';
import { isPowerOfTwo, nextPowerOfTwo, realFft } from '../../nodes/common/fft.js';
import { kaiserWindow } from '../../nodes/common/windows.js';
import { FrequencyAxis } from './axes.js';
import { checkRange, finiteChunks, type PlotSource } from './source.js';

export interface SpectrogramOptions {
  /** The frequency axis. The default is 'log'. */
  readonly scale?: 'log' | 'linear';
  /** By default 20 Hz on a log scale, and 0 on a linear one. */
  readonly minHz?: number;
  /** By default Nyquist. */
  readonly maxHz?: number;
  /** How far below a full-scale sine the picture reaches. */
  readonly rangeDb?: number;
  /** A power of two. Longer windows tell pitches apart, and shorter ones events. */
  readonly windowSize?: number;
}

/** A spectrogram as numbers. */
export interface Spectrogram {
  readonly axis: FrequencyAxis;
  /** For each column, its rows from the lowest up: 0 at −rangeDb or less, and 1 at 0 dB or more. */
  readonly columns: readonly Float32Array[];
}

/** Each cell shows the strongest tone in it, so neither a thin partial nor a click is lost. */
export function measureSpectrogram(
  source: PlotSource,
  width: number,
  height: number,
  options: SpectrogramOptions & { readonly rangeDb: number },
): Spectrogram {
  const { sampleRate, frames, channels } = source;
  const axis = frequencyAxis(sampleRate, options);
  const { rangeDb, windowSize: size = defaultWindowSize(source, axis) } = options;
  checkRange('rangeDb', rangeDb, 10, 200);
  checkRange('windowSize', size, 16, 65_536);
  if (!isPowerOfTwo(size)) {
    throw new RangeError(`A plot's windowSize must be a power of two, but got ${size}.`);
  }
  // A Kaiser window's side lobes lie about 7.5·β dB down, which puts them just out of sight.
  const window = kaiserWindow(size, rangeDb / 7.5);
  const fullScale = channels * (window.reduce((sum, weight) => sum + weight) / 2) ** 2;
  const fft = realFft(size);
  const windowed = new Float64Array(size);
  const bins = fft.createSpectrum();
  const powers = new Float64Array(size / 2 + 1);
  const strongest = new Float64Array(powers.length);
  const edges = Array.from(
    { length: height + 1 },
    (_, row) => (axis.hzAt(row / height) * size) / sampleRate,
  );
  const windowsPerColumn = Math.ceil(frames / width / (size / 4));
  const columns: Float32Array[] = [];
  let windowsDone = 0;

  for (const stretch of stretches(source, size, width * windowsPerColumn)) {
    powers.fill(0);
    for (const samples of stretch) {
      for (let frame = 0; frame < size; frame++) windowed[frame] = samples[frame] * window[frame];
      fft.forward(windowed, bins);
      for (let bin = 0; bin < powers.length; bin++) {
        powers[bin] += bins[2 * bin] * bins[2 * bin] + bins[2 * bin + 1] * bins[2 * bin + 1];
      }
    }
    for (let bin = 0; bin < powers.length; bin++) {
      strongest[bin] = Math.max(strongest[bin], powers[bin]);
    }
    if (++windowsDone % windowsPerColumn > 0) continue;
    const levels = strongest.map((power) => 1 + (10 * Math.log10(power / fullScale)) / rangeDb);
    columns.push(
      toRows(
        levels.map((level) => Math.min(1, Math.max(0, level))),
        edges,
      ),
    );
    strongest.fill(0);
  }
  return { axis, columns };
}

function frequencyAxis(sampleRate: number, options: SpectrogramOptions): FrequencyAxis {
  const { scale = 'log', minHz = scale === 'log' ? 20 : 0, maxHz = sampleRate / 2 } = options;
  checkRange('maxHz', maxHz, 2, sampleRate / 2);
  checkRange('minHz', minHz, scale === 'log' ? 1 : 0, maxHz - 1);
  return new FrequencyAxis(minHz, maxHz, scale === 'log');
}

/**
 * A log scale magnifies the bass, which takes a longer window. A short sound gets a shorter one.
 */
function defaultWindowSize({ sampleRate, frames }: PlotSource, axis: FrequencyAxis): number {
  const seconds = axis.logarithmic ? 0.08 : 0.04;
  return nextPowerOfTwo(
    Math.min(65_536, Math.max(64, Math.min(seconds * sampleRate, frames / 16))),
  );
}

/** `count` stretches of `size` frames with evenly spaced centres, each in the same buffers. */
function* stretches(source: PlotSource, size: number, count: number): Generator<Float32Array[]> {
  const buffers = createChannels(source.channels, size);
  const endOf = (index: number): number =>
    Math.floor(((index + 0.5) * source.frames) / count) + size / 2;
  let index = 0;
  let framesRead = 0;
  for (const chunk of thenSilence(source, size)) {
    for (let used = 0; used < chunk[0].length;) {
      const taken = Math.min(chunk[0].length - used, endOf(index) - framesRead);
      buffers.forEach((buffer, channel) =>
        buffer.copyWithin(0, taken).set(chunk[channel].subarray(used, used + taken), size - taken),
      );
      used += taken;
      framesRead += taken;
      while (framesRead === endOf(index)) {
        yield buffers;
        if (++index === count) return;
      }
    }
  }
}

function* thenSilence(source: PlotSource, frames: number): Generator<readonly Float32Array[]> {
  yield* finiteChunks(source);
  const silence = createChannels(source.channels, frames);
  while (true) yield silence;
}

/** The highest point, between each pair of edges, of the line through the bins' levels. */
function toRows(levels: Float64Array, edges: readonly number[]): Float32Array {
  const levelAt = (place: number): number => {
    const bin = Math.min(Math.floor(place), levels.length - 2);
    return levels[bin] + (place - bin) * (levels[bin + 1] - levels[bin]);
  };
  return new Float32Array(edges.length - 1).map((_, row) => {
    let highest = Math.max(levelAt(edges[row]), levelAt(edges[row + 1]));
    for (let bin = Math.ceil(edges[row]); bin < edges[row + 1]; bin++) {
      highest = Math.max(highest, levels[bin] ?? 0);
    }
    return highest;
  });
}
