import AudioBuffer from 'audio-buffer';
import { checkOptions, formatCount, MOST_RENDERED_SAMPLES, times } from '../../graph/index.js';
import { mustEnd, renditionOf, SINK_OPTIONS, type SinkOptions, type Sound } from './sound.js';

/** An `AudioBuffer` of the `audio-buffer` package, which has Web Audio's interface. */
export interface RenderedBuffer extends Iterable<Float32Array<ArrayBuffer>> {
  readonly sampleRate: number;
  /** In frames. */
  readonly length: number;
  /** In seconds. */
  readonly duration: number;
  readonly numberOfChannels: number;
  getChannelData(channel: number): Float32Array<ArrayBuffer>;
  copyFromChannel(destination: Float32Array, channel: number, start?: number): void;
  copyToChannel(source: Float32Array, channel: number, start?: number): void;
}

/**
 * Computes a sound into an `AudioBuffer`, synchronously.
 *
 * @example
 * const samples = render(sinosc(0.5, 440), { duration: 1 }).getChannelData(0);
 */
export function render(s: Sound, options?: SinkOptions): RenderedBuffer {
  const rendition = renditionOf('render', s, checkOptions('render', options, SINK_OPTIONS));
  const { frames, channels, sampleRate, open } = mustEnd('render', rendition);
  if (frames === 0) {
    throw new RangeError('render: the sound has zero frames, and an AudioBuffer cannot be empty');
  }
  if (frames * channels > MOST_RENDERED_SAMPLES) {
    throw new RangeError(
      `render: a buffer holds at most 2^29 samples, and this sound has ${formatCount(frames * channels)}. ` +
        'Use save or chunks, which stream',
    );
  }
  const stream = open();
  try {
    const buffer = new AudioBuffer({
      length: frames,
      numberOfChannels: channels,
      sampleRate,
    }) as RenderedBuffer;
    stream.pull(
      frames,
      times(channels, (channel) => buffer.getChannelData(channel)),
    );
    return buffer;
  } finally {
    stream.close();
  }
}
