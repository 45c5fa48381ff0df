import {
  checkOptions,
  defineBlock,
  is,
  Signal,
  toFrames,
  type BlockContext,
  type BlockProcessor,
  type Param,
} from '../../graph/index.js';
import { steering } from '../spectral/steering.js';
import type { SampleSource } from './material.js';
import { playAtSpeeds, playRecording, SPEED_RANGE } from './play-recording.js';
import type { Recording } from './recording.js';
import { clipOf, clipsOfSamples, type Clip } from './registry.js';
import { recordingOf, type Samples } from './samples.js';
import { framesOf, selectionOf, unrolled } from './selection.js';
import { inputRecording, remembered } from './source-recording.js';

export interface SampleOptions {
  /** Whether it repeats for ever. Default false. */
  looping?: boolean;
  /**
   * Where each repeat starts, as a fraction of the selection. It defaults to a WAV file's own
   * sampler loop, and otherwise to 0.
   */
  loopTo?: number;
  /** Where the selection starts, in seconds. Default 0. */
  selStart?: number;
  /** Where the selection ends, in seconds. It defaults to the end. */
  selEnd?: number;
  /** The speed, up to 64: 2 is an octave higher and half as long. Default 1. */
  rate?: Param;
  /** The rate in Hz at which the samples were taken. A bare array's default is 48,000. */
  sampleRate?: number;
}

const OPTIONS = {
  looping: is.boolean.optional,
  loopTo: is.number({ min: 0, below: 1 }).optional,
  selStart: is.seconds.optional,
  selEnd: is.duration.optional,
  rate: is.param(SPEED_RANGE).optional,
  sampleRate: is.sampleRate.optional,
};

interface Settings {
  /** Samples, or else the duration of the signal that is the first input. */
  readonly material: Samples | number;
  readonly options: Omit<SampleOptions, 'rate'>;
}

function selected({ material, options }: Settings, context: BlockContext): Recording {
  if (typeof material !== 'number') {
    const whole = recordingOf(material);
    return unrolled(whole, selectionOf(whole.frames, whole.sampleRate, options, material.loop));
  }
  const whole = inputRecording(context, toFrames(material, context.sampleRate));
  const selection = selectionOf(whole.frames, whole.sampleRate, options);
  const { start, end } = selection;
  return unrolled(options.looping ? remembered(whole, start, end) : whole, selection);
}

const steady = defineBlock<Settings & { rate: number }>('sample', {
  seekable: true,
  create: (settings, context) => playRecording(selected(settings, context), context, settings.rate),
});

const steered = defineBlock<Settings>('steeredSample', {
  create(settings, context): BlockProcessor {
    const rates = context.open(typeof settings.material === 'number' ? 1 : 0);
    return playAtSpeeds(selected(settings, context), context, rates);
  },
});

/** How long a clip plays at a rate of 1. */
function secondsOf(material: Samples | Signal, options: SampleOptions): number {
  if (material instanceof Signal) {
    const { selStart = 0, selEnd = Infinity, looping } = options;
    const seconds = Math.max(0, Math.min(selEnd, material.duration) - selStart);
    return looping && seconds > 0 ? Infinity : seconds;
  }
  const { channels, sampleRate, loop } = material;
  return framesOf(selectionOf(channels[0].length, sampleRate, options, loop)) / sampleRate;
}

/** A clip as a signal, which bears the name of the function that the user called. */
export function playClip(name: string, { material: given, options: all }: Clip): Signal {
  const { rate = 1, ...options } = all;
  const isSignal = given instanceof Signal;
  const material = isSignal ? given : { ...given, sampleRate: all.sampleRate ?? given.sampleRate };
  const settings = { material: material instanceof Signal ? material.duration : material, options };
  const inputs = isSignal ? [given] : [];
  const channels = isSignal ? given.channels : given.channels.length;
  if (typeof rate === 'number') {
    const duration = secondsOf(material, options) / rate;
    return steady({ ...settings, rate }, { name, inputs, channels, duration });
  }
  inputs.push(steering(rate));
  return steered(settings, { name, inputs, channels, duration: Infinity });
}

/**
 * Plays a recording, or a part of it, once or in a loop. It is band-limited at every `rate`, and
 * exact at a rate of 1 when the sink has the recording's sample rate.
 *
 * It lasts (selEnd − selStart)/rate. It is endless if it loops, and also if `rate` is a signal,
 * since its end is then not known in advance: silence follows the last sample. A `rate` signal is
 * held between 0 and 64.
 *
 * @param source An array, an `AudioBuffer`, a finite signal, a name given to `register`, or a path.
 * A file is decoded once, and cached until it changes on disk. To stream one, use `readSound`.
 * @example
 * await save(saw(220).mul(line(0.5, 0.5, 0)), 'stab');
 * sample('stab.wav', { selEnd: 0.25, looping: true, rate: line(1, 4, 0.5) });
 */
export function sample(source: SampleSource, options?: SampleOptions): Signal {
  const given = Object.entries(checkOptions('sample', options, OPTIONS));
  const { material, options: kept } = clipOf('sample', 'source', source);
  const merged: SampleOptions = {
    ...kept,
    ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
  };
  const { selStart = 0, selEnd = Infinity } = merged;
  if (selEnd < selStart) {
    throw new RangeError(`sample: selEnd must be at least selStart (${selStart}), not ${selEnd}`);
  }
  const clip = { material, options: merged };
  const signal = playClip('sample', clip);
  clipsOfSamples.set(signal, clip);
  return signal;
}
