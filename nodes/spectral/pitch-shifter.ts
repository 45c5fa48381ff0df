import { copyFrames, createChannels } from '../../graph/index.js';
import { TAPS_AT_ONCE } from '../resampling/polyphase.js';
import { Resampler } from '../resampling/resampler.js';
import { SincFilter } from '../resampling/sinc.js';
import { READ_AHEAD_FRAMES, Varispeed } from '../resampling/varispeed.js';
import { MOST_SEMITONES, ratioOf } from './semitones.js';
import {
  createVocoder,
  vocoderLookAhead,
  type VocoderOptions,
  type VocoderSettings,
} from './vocoder.js';

/** Under half as long as the resampler's usual filter, and 20 dB cleaner than a shift promises. */
const FILTER = new SincFilter(0.8, 60);
const PIECE_FRAMES = 256;
const HIGHEST_RATIO = 2 ** (MOST_SEMITONES / 12);

/** Changes pitch and keeps time: the input is stretched, and then played as much faster. */
export function steadyShifter(options: VocoderOptions, semitones: number): Resampler {
  const ratio = 2 ** (semitones / 12);
  const divisor = rateDivisor(options, ratio);
  const vocoder = createVocoder(divisor > 1 ? decimated(options, divisor) : options, {
    inputFrameAt: (stretchedFrame) => stretchedFrame / ratio,
    playbackRatio: () => ratio / divisor,
  });
  return new Resampler({
    channels: options.channels,
    pull: (frames, into) => vocoder.process(frames, into),
    fromRate: (options.sampleRate * ratio) / divisor,
    toRate: options.sampleRate,
    filter: FILTER,
  });
}

/** Its first blocks build its tables and its code, which takes longer than a device's queue lasts. */
export function warmUpShifter(sampleRate: number): void {
  const pull: VocoderOptions['pull'] = (frames, into) => {
    for (const samples of into) for (let at = 0; at < frames; at++) samples[at] = (at % 97) / 97;
  };
  const shifter = steadyShifter({ channels: 2, sampleRate, pull }, 3);
  const block = createChannels(2, PIECE_FRAMES);
  for (let count = 0; count < 8; count++) shifter.process(PIECE_FRAMES, block);
}

/** The most frames by which `steadyShifter` pulls ahead of its output. */
export function steadyLookAhead(settings: VocoderSettings, semitones: number): number {
  const ratio = 2 ** (semitones / 12);
  const divisor = rateDivisor(settings, ratio);
  const vocoder = vocoderLookAhead(
    { ...settings, sampleRate: settings.sampleRate / divisor },
    1 / ratio,
  );
  const decimator = divisor > 1 ? filterFrames(divisor) : 0;
  return Math.ceil(divisor * (vocoder + filterFrames(ratio / divisor) / ratio) + decimator);
}

/** The same for `SteeredShifter`, whose shift may at any time jump from one end to the other. */
export function steeredLookAhead(settings: VocoderSettings): number {
  const resampler = (filterFrames(1) + READ_AHEAD_FRAMES) * HIGHEST_RATIO;
  const [lowest, none, highest] = [HIGHEST_RATIO, 1, 1 / HIGHEST_RATIO].map((speed) =>
    vocoderLookAhead(settings, speed),
  );
  return resampler + lowest + Math.max(highest - none, 0);
}

/** How far past its position a resampler reads, with so many input frames to each output frame. */
function filterFrames(ratio: number): number {
  return FILTER.reach * Math.max(1, ratio) + TAPS_AT_ONCE / 2 + 1;
}

/**
 * Each octave up pushes half of the band past Nyquist, so the vocoder can work at half the rate.
 * Not one whose window was given, since that is in frames.
 */
function rateDivisor({ windowSize }: VocoderSettings, ratio: number): number {
  return windowSize || ratio < 2 ? 1 : 2 ** Math.floor(Math.log2(ratio));
}

function decimated(options: VocoderOptions, divisor: number): VocoderOptions {
  const { channels, sampleRate: fromRate } = options;
  const toRate = fromRate / divisor;
  const decimator = new Resampler({ ...options, fromRate, toRate, filter: FILTER });
  return { channels, sampleRate: toRate, pull: (frames, into) => decimator.process(frames, into) };
}

/**
 * The same for a shift that moves. The speed follows it frame by frame, and the stretch is steered
 * to keep the two ends aligned.
 */
export class SteeredShifter {
  private readonly varispeed: Varispeed;
  private readonly ratios = new Float32Array(PIECE_FRAMES);
  private readonly piece: readonly Float32Array[];
  private readonly onFault?: () => void;

  constructor(options: VocoderOptions) {
    const vocoder = createVocoder(options, {
      inputFrameAt: (stretchedFrame) => {
        // The time at which that frame will be heard, if the shift stays as it is.
        const { outputFrame, inputPosition, ratio } = this.varispeed.now;
        return outputFrame + (stretchedFrame - inputPosition) / ratio;
      },
      playbackRatio: () => this.varispeed.now.ratio,
    });
    this.varispeed = new Varispeed({
      channels: options.channels,
      pull: (frames, into) => vocoder.process(frames, into),
      maxRatio: HIGHEST_RATIO,
      filter: FILTER,
    });
    this.piece = createChannels(options.channels, PIECE_FRAMES);
    this.onFault = options.onFault;
  }

  /** `semitones` holds the shift for each frame. While it has always been 0, nothing changes. */
  process(frames: number, outputs: readonly Float32Array[], semitones: Float32Array): void {
    for (let done = 0; done < frames; done += PIECE_FRAMES) {
      const count = Math.min(PIECE_FRAMES, frames - done);
      this.readRatios(semitones, done, count);
      this.varispeed.process(count, this.piece, this.ratios);
      for (let channel = 0; channel < this.piece.length; channel++) {
        copyFrames(this.piece[channel], 0, outputs[channel], done, count);
      }
    }
  }

  private readRatios(semitones: Float32Array, start: number, count: number): void {
    const { ratios } = this;
    let faulty = false;
    for (let frame = 0; frame < count; frame++) {
      const shift = semitones[start + frame];
      const isSame = frame > 0 && shift === semitones[start + frame - 1];
      ratios[frame] = isSame ? ratios[frame - 1] : ratioOf(shift);
      faulty ||= !Number.isFinite(shift);
    }
    if (faulty) this.onFault?.();
  }
}
