import { copyFrames, createChannels } from '../../graph/index.js';
import { Resampler } from '../resampling/resampler.js';
import { SincFilter } from '../resampling/sinc.js';
import { Varispeed } from '../resampling/varispeed.js';
import { PhaseVocoder, type VocoderOptions } from './phase-vocoder.js';

/** Shifts are clamped to four octaves either way. The cost grows with the ratio of the pitches. */
export const MOST_SEMITONES = 48;
/** Under half as long as the resampler's usual filter, and 20 dB cleaner than a shift promises. */
const FILTER = new SincFilter(0.8, 60);
const PIECE_FRAMES = 256;

/** Changes pitch and keeps time: the input is stretched, and then played as much faster. */
export function steadyShifter(options: VocoderOptions, semitones: number): Resampler {
  const ratio = 2 ** (semitones / 12);
  const vocoder = new PhaseVocoder(options, {
    inputFrameAt: (stretchedFrame) => stretchedFrame / ratio,
    playbackRatio: () => ratio,
  });
  return new Resampler({
    channels: options.channels,
    pull: (frames, into) => vocoder.process(frames, into),
    fromRate: options.sampleRate * ratio,
    toRate: options.sampleRate,
    filter: FILTER,
  });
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
    const vocoder = new PhaseVocoder(options, {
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
      maxRatio: 2 ** (MOST_SEMITONES / 12),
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
      if (!Number.isFinite(shift)) {
        faulty = true;
        ratios[frame] = 1;
      } else if (frame > 0 && shift === semitones[start + frame - 1]) {
        ratios[frame] = ratios[frame - 1];
      } else {
        const clamped = Math.min(Math.max(shift, -MOST_SEMITONES), MOST_SEMITONES);
        ratios[frame] = Math.exp((clamped * Math.LN2) / 12);
      }
    }
    if (faulty) this.onFault?.();
  }
}
