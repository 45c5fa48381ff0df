import { copyFrames, createChannels, memoize } from '../../graph/index.js';
import { nextPowerOfTwo } from '../common/fft.js';
import {
  InputWindow,
  LARGEST_PULL,
  type Pull,
  type StreamOptions,
} from '../common/input-window.js';
import { kaiser, kaiserBeta, kaiserTapsTimesWidth } from '../common/windows.js';
import { Convolver, PartitionedResponse } from './convolver.js';

/** The transform holds from here to as far below Nyquist. */
const LOWEST_HZ = 20;
const REJECTION_DB = 50;

/**
 * Turns an input of n channels into one of 2n: the input itself, and then its Hilbert transform,
 * in which every partial lags by a quarter of a cycle.
 */
export function withQuadrature(input: StreamOptions, sampleRate: number): Pull {
  const { channels } = input;
  const reach = nextPowerOfTwo((kaiserTapsTimesWidth(REJECTION_DB) * sampleRate) / LOWEST_HZ / 4);
  const response = hilbertResponse(reach);
  /** How far the convolver's reading runs ahead of the transform that it gives. */
  const lead = reach + response.blockFrames;
  const direct = new InputWindow(input, lead + LARGEST_PULL);
  const copyDirect = (frames: number, age: number, into: readonly Float32Array[]): void => {
    for (let channel = 0; channel < channels; channel++) {
      copyFrames(direct.channels[channel], direct.end - age - frames, into[channel], 0, frames);
    }
  };
  const convolver = new Convolver({
    channels,
    response,
    pull(frames, into) {
      direct.advance(frames);
      copyDirect(frames, 0, into);
    },
  });
  const lagging = createChannels(channels, LARGEST_PULL);

  return (frames, into) => {
    convolver.process(frames, lagging);
    copyDirect(frames, lead, into);
    for (let channel = 0; channel < channels; channel++) {
      copyFrames(lagging[channel], 0, into[channels + channel], 0, frames);
    }
  };
}

/** 2/(πn) at odd n, windowed to `reach` frames on each side. */
const hilbertResponse = memoize((reach: number) => {
  const window = kaiser(kaiserBeta(REJECTION_DB));
  const taps = new Float32Array(2 * reach).map((_, tap) => {
    const n = tap - reach;
    return n % 2 === 0 ? 0 : (2 / (Math.PI * n)) * window(n / reach);
  });
  return new PartitionedResponse([taps], reach);
});
