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
import { snapshotOf } from './snapshot.js';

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

const SAMPLE_DATA = is.kind<SampleData>(
  'an AudioBuffer, an array of samples or an array of channels',
  isSampleData,
);
const CHANNEL = is.kind<ArrayLike<number>>('an array', isList);

function channelsOf(data: SampleData): unknown[] {
  if (isAudioBuffer(data)) return times(data.numberOfChannels, (i) => data.getChannelData(i));
  return isList(data[0]) ? Array.from<unknown>(data) : [data];
}

/** A typed array holds only numbers, but a plain one may hold anything. */
function checkNumbers(caller: string, samples: ArrayLike<unknown>): void {
  if (!Array.isArray(samples)) return;
  const stray = samples.findIndex((sample) => typeof sample !== 'number');
  if (stray < 0) return;
  throw new TypeError(`${caller}: sample ${stray} must be a number, not ${show(samples[stray])}`);
}

/** Checks the argument `name` of `caller`, and copies it so that later changes have no effect. */
export function copySamples(
  caller: string,
  name: string,
  given: unknown,
  sampleRate?: number,
): Samples {
  const data = checkOne(caller, name, given, SAMPLE_DATA);
  const lists = channelsOf(data);
  checkOne(caller, `the number of channels in ${name}`, lists.length, is.channels);
  const channels = lists.map((list, channel) => {
    const samples = checkOne(caller, `channel ${channel}`, list, CHANNEL);
    const { length } = lists[0] as ArrayLike<number>;
    if (samples.length !== length) {
      throw new RangeError(
        `${caller}: channels must be equally long, ` +
          `but have ${length} and ${samples.length} samples`,
      );
    }
    checkNumbers(caller, samples);
    return snapshotOf(samples);
  });
  const rate = sampleRate ?? (isAudioBuffer(data) ? data.sampleRate : DEFAULT_SAMPLE_RATE);
  return { channels, sampleRate: checkOne(caller, 'sampleRate', rate, is.sampleRate) };
}

export function recordingOf({ sampleRate, channels }: Samples): Recording {
  const read = (start: number, count: number, into: readonly Float32Array[]): void => {
    for (let channel = 0; channel < channels.length; channel++) {
      copyFrames(channels[channel], start, into[channel], 0, count);
    }
  };
  return {
    sampleRate,
    channels: channels.length,
    frames: channels[0].length,
    owner: channels,
    open: () => ({ read, close() {} }),
  };
}
