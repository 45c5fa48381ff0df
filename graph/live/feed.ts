// Sound that the caller's thread has computed ahead, waiting for its frame.

export interface FeedChunk {
  readonly type: 'feed';
  readonly frame: number;
  readonly samples: readonly Float32Array[];
  /** Whether nothing more is due for now. */
  readonly isLast: boolean;
}

const endOf = ({ frame, samples }: FeedChunk): number => frame + samples[0].length;

export class Feed {
  readonly #chunks: FeedChunk[] = [];
  /** The first frame that is due and has not come. */
  #awaited = Infinity;

  push(chunk: FeedChunk): void {
    this.#chunks.push(chunk);
    this.#awaited = chunk.isLast ? Infinity : endOf(chunk);
  }

  /** Whether all that is due before this frame has come. */
  reaches(frame: number): boolean {
    return frame <= this.#awaited;
  }

  /** Adds what it has for the frames from `position` on, and drops whatever came too late. */
  addTo(mix: readonly Float32Array[], position: number, frames: number): void {
    const chunks = this.#chunks;
    while (chunks.length > 0 && chunks[0].frame < position + frames) {
      const { frame, samples } = chunks[0];
      const end = Math.min(endOf(chunks[0]), position + frames);
      for (let channel = 0; channel < mix.length; channel++) {
        for (let at = Math.max(frame, position); at < end; at++) {
          mix[channel][at - position] += samples[channel][at - frame];
        }
      }
      if (end < endOf(chunks[0])) return;
      chunks.shift();
    }
  }
}
