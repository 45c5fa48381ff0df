import { PhaseVocoder, type VocoderOptions } from './phase-vocoder.js';

/**
 * Makes sound `factor` times as long at the same pitch: input frame n is heard at n·factor.
 * Of an input of N frames, take round(N·factor): what follows is only the last window's smear.
 */
export class TimeStretcher extends PhaseVocoder {
  constructor(options: VocoderOptions & { readonly factor: number }) {
    const { factor } = options;
    if (!(Number.isFinite(factor) && factor > 0)) {
      throw new RangeError(`factor must be a positive number, but got ${factor}.`);
    }
    super(options, { inputFrameAt: (outputFrame) => outputFrame / factor, playbackRatio: () => 1 });
  }
}
