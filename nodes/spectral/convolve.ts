import {
  check,
  checkOptions,
  commonChannels,
  createChannels,
  defineBlock,
  is,
  LONGEST_DELAY_SECONDS,
  named,
  Signal,
  type BlockContext,
  type Param,
} from '../../graph/index.js';
import { mixDryWet } from '../common/dry-wet.js';
import { firstInput } from '../common/input-window.js';
import { FRACTION } from '../common/rules.js';
import { ringingFrames } from '../resampling/resampler.js';
import { readAll } from '../sources/input-recording.js';
import type { SampleSource } from '../sources/material.js';
import { playClip } from '../sources/play-clip.js';
import { playRecording } from '../sources/play-recording.js';
import { originalClipOf } from '../sources/registry.js';
import { recordingOf, type Samples } from '../sources/samples.js';
import { selectionOf } from '../sources/selection.js';
import { Convolver, PartitionedResponse } from './convolver.js';

export interface ConvolveOptions {
  /** The share of convolved sound, from 0 to 1. Default 1. */
  mix?: Param;
  /** Seconds to go on after the input has ended. It defaults to the length of the response. */
  tail?: number;
}

const OPTIONS = { mix: FRACTION.or(1), tail: is.seconds.optional };

/**
 * Taps for the sink's rate that have the same frequency response. So they are scaled by the ratio
 * of the rates, and keep the resampler's ringing on both sides.
 */
function recordedResponse(samples: Samples, context: BlockContext): PartitionedResponse {
  const recording = recordingOf(samples);
  const ratio = recording.sampleRate / context.sampleRate;
  const ringing = ringingFrames(recording.sampleRate, context.sampleRate);
  const frames = Math.ceil(recording.frames / ratio) + 2 * ringing;
  const taps = createChannels(recording.channels, frames);
  playRecording(recording, { ...context, start: -ringing }).process(frames, taps, 0);
  const scaled = taps.map((channel) => channel.map((tap) => tap * ratio));
  return new PartitionedResponse(scaled, ringing);
}

/** The samples of the second input. */
function renderedResponse(context: BlockContext): PartitionedResponse {
  const taps = readAll(context.open(1));
  if (!taps.every((channel) => channel.every(Number.isFinite))) context.fault();
  const finite = taps.map((channel) => channel.map((tap) => (Number.isFinite(tap) ? tap : 0)));
  return new PartitionedResponse(finite);
}

const convolved = defineBlock<{ samples?: Samples }>('convolve', {
  create({ samples }, context) {
    const response = context.once(() =>
      samples ? recordedResponse(samples, context) : renderedResponse(context),
    );
    return new Convolver({ ...firstInput(context), response });
  },
});

/** Checks a response. It comes as a signal, and also as samples if it is a recording. */
function checkResponse(response: unknown): { signal: Signal; samples?: Samples } {
  const { material, options } = originalClipOf('convolve', 'response', response);
  const signal = playClip('convolve', { material, options });
  if (signal.duration > LONGEST_DELAY_SECONDS) {
    throw new RangeError(
      `convolve: response must last at most ${LONGEST_DELAY_SECONDS} seconds, ` +
        `not ${signal.duration}`,
    );
  }
  if (material instanceof Signal) return { signal };

  const { sampleRate = material.sampleRate, rate = 1 } = options;
  const { start, end } = selectionOf(material.channels[0].length, sampleRate, options);
  const channels = material.channels.map((channel) => channel.subarray(start, end));
  if (!channels.every((channel) => channel.every(Number.isFinite))) {
    throw new RangeError('convolve: response must hold only finite samples');
  }
  // With a rate that is a signal it would be endless.
  return { signal, samples: { channels, sampleRate: sampleRate * (rate as number) } };
}

/**
 * Convolution with an impulse response: wet[n] = Σ response[k]·s[n − k], by partitioned FFTs and
 * with no latency. Nothing is normalised. A mono input or response spreads over the other's
 * channels.
 *
 * An array, an `AudioBuffer` or a file keeps its frequency response at every sample rate. A signal
 * is rendered at the sink's rate, and its samples are the taps.
 *
 * @param response Anything that `sample` takes, up to 600 seconds long.
 * @example
 * const room = noise(decay(0.1)).gain(0.02);
 * tone(0.3, 660, 0.1, { release: 0.01 }).convolve(room, { mix: 0.4 });
 */
export function convolve(s: Signal, response: SampleSource, options?: ConvolveOptions): Signal {
  check('convolve', { s }, { s: is.signal });
  const { mix, tail } = checkOptions('convolve', options, OPTIONS);
  const { signal, samples } = checkResponse(response);
  const wet = convolved(
    { samples },
    {
      name: 'convolve',
      inputs: samples ? [s] : [s, signal],
      channels: commonChannels('convolve', [s, signal]),
      duration: s.duration + (tail ?? signal.duration),
    },
  );
  return mix === 1 ? wet : named('convolve', () => mixDryWet(s, wet, mix));
}
