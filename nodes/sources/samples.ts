import {
  checkOne,
  copyFrames,
  DEFAULT_SAMPLE_RATE,
  is,
  isList,
  show,
  times,
} from '../../graph/index.js';
import type { Recording } from './recording.js';

/** What we need of an `AudioBuffer`, be it the browser's own or the one that `render` returns. */
export interface AudioBufferLike {
  readonly sampleRate: number;
  readonly numberOfChannels: number;
  getChannelData(channel: number): Float32Array;
}

/** An `AudioBuffer`, an array for each channel, or one array. */
export type SampleData = AudioBufferLike | readonly ArrayLike<number>[] | ArrayLike<number>;

/** Audio in memory, as plain data. */
export interface Samples {
  readonly sampleRate: number;
  readonly channels: readonly Float32Array[];
  /** A file's own sampler loop, in frames. Its end is exclusive. */
  readonly loop?: { readonly start: number; readonly end: number };
}

const isAudioBuffer = (value: unknown): value is AudioBufferLike =>
  typeof (value as AudioBufferLike | undefined)?.getChannelData === 'function';

export const isSampleData = (value: unknown): value is SampleData =>
  isList(value) || isAudioBuffer(value);

/** Checks the argument `name` of `caller` and copies it, so that later changes do not reach the signal. */
export function copySamples(
  caller: string,
  name: string,
  data: unknown,
  sampleRate?: number,
): Samples {
  checkOne(
    caller,
    name,
    data,
    is.kind('an AudioBuffer, an array of samples or an array of channels', isSampleData),
  );
  const list = data as ArrayLike<unknown>;
  const given: unknown[] = isAudioBuffer(data)
    ? times(data.numberOfChannels, (channel) => data.getChannelData(channel))
    : isList(list[0])
      ? Array.from(list)
      : [list];
  checkOne(caller, `the number of channels in ${name}`, given.length, is.channels);

  const channels = given.map((samples, channel) => {
    const { length } = checkOne(
      caller,
      `channel ${channel}`,
      samples,
      is.kind<ArrayLike<number>>('an array', isList),
    );
    const first = (given[0] as ArrayLike<number>).length;
    if (length !== first) {
      throw new RangeError(
        `${caller}: channels must be equally long, but have ${first} and ${length} samples`,
      );
    }
    const stray = Array.isArray(samples)
      ? samples.findIndex((sample) => typeof sample !== 'number')
      : -1;
    if (stray >= 0) {
      throw new TypeError(
        `${caller}: sample ${stray} must be a number, not ${show((samples as unknown[])[stray])}`,
      );
    }
    return new Float32Array(samples as ArrayLike<number>);
  });
  const rate = sampleRate ?? (isAudioBuffer(data) ? data.sampleRate : DEFAULT_SAMPLE_RATE);
  return { channels, sampleRate: checkOne(caller, 'sampleRate', rate, is.sampleRate) };
}

export function recordingOf({ sampleRate, channels }: Samples): Recording {
  const read = (start: number, count: number, into: readonly Float32Array[]): void => {
    for (let channel = 0; channel < channels.length; channel++)
      copyFrames(channels[channel], start, into[channel], 0, count);
  };
  return {
    sampleRate,
    channels: channels.length,
    frames: channels[0].length,
    open: () => ({ read, close() {} }),
  };
}
