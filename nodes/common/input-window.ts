import { createChannels, type BlockContext } from '../../graph/index.js';

/**
 * Fills the first `frames` places of each channel with the next frames of an input, which is
 * silent for ever after its end. A processor reads as far ahead as it needs, and so has no latency.
 */
export type Pull = (frames: number, into: readonly Float32Array[]) => void;

export interface StreamOptions {
  readonly channels: number;
  /** Never called before the first `process`. */
  readonly pull: Pull;
  /** Called whenever values that are not finite arrive. They count as 0. */
  readonly onFault?: () => void;
}

/** A block node's first input, as a processor takes it. */
export function firstInput(context: BlockContext): StreamOptions & { readonly sampleRate: number } {
  const source = context.open(0);
  return {
    sampleRate: context.sampleRate,
    channels: source.channels,
    pull: (frames, into) => source.pull(frames, into),
    onFault: () => context.fault(),
  };
}

/** No `pull` is asked for more frames than this at once. */
export const LARGEST_PULL = 512;

/**
 * The latest `span` frames of an input, finite and in one piece. All before frame 0 is silent.
 * Places are relative to `end`, so that they stay small integers however long the stream runs.
 */
export class InputWindow {
  readonly channels: readonly Float32Array[];
  /** The index in `channels` just after the newest frame. */
  end: number;
  private readonly pulled: readonly Float32Array[];

  constructor(
    private readonly input: StreamOptions,
    private readonly span: number,
  ) {
    this.channels = createChannels(input.channels, 2 * span + LARGEST_PULL);
    this.pulled = createChannels(input.channels, LARGEST_PULL);
    this.end = span;
  }

  /** Pulls this many more frames. */
  advance(frames: number): void {
    for (let left = frames; left > 0; left -= LARGEST_PULL) {
      this.append(Math.min(left, LARGEST_PULL));
    }
  }

  private append(frames: number): void {
    const { channels, span } = this;
    if (this.end > 2 * span) {
      for (const samples of channels) samples.copyWithin(0, this.end - span, this.end);
      this.end = span;
    }
    this.input.pull(frames, this.pulled);
    const { end } = this;
    let faulty = false;
    for (let channel = 0; channel < channels.length; channel++) {
      const from = this.pulled[channel];
      const to = channels[channel];
      for (let frame = 0; frame < frames; frame++) {
        const finite = Number.isFinite(from[frame]);
        to[end + frame] = finite ? from[frame] : 0;
        faulty ||= !finite;
      }
    }
    this.end += frames;
    if (faulty) this.input.onFault?.();
  }
}
