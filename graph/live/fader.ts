/** A fade's gain, from 0 to 1. It starts and ends level, and two opposite fades sum to 1. */
export function fadeCurve(progress: number): number {
  return progress * progress * (3 - 2 * progress);
}

/** A gain that moves between 0 and 1. */
export class Fader {
  #progress: number;
  #step = 0;

  constructor(isOpen = true) {
    this.#progress = Number(isOpen);
  }

  get isClosed(): boolean {
    return this.#progress === 0 && this.#step <= 0;
  }

  open(frames: number): void {
    if (frames === 0) this.#progress = 1;
    this.#step = (1 - this.#progress) / Math.max(1, frames);
  }

  /** A fade that is already under way can be hastened, but not drawn out. */
  close(frames: number): void {
    this.#step = Math.min(this.#step, -this.#progress / Math.max(1, frames));
  }

  /** Adds the next frames to `mix` at its gain, and moves on. One sound's NaN must not spoil others. */
  add(block: readonly Float32Array[], mix: readonly Float32Array[], frames: number): void {
    const isSteady = this.#progress === 1 && this.#step >= 0;
    for (let channel = 0; channel < mix.length && !this.isClosed; channel++) {
      const samples = block[channel];
      const sum = mix[channel];
      for (let frame = 0; frame < frames; frame++) {
        const gain = isSteady ? 1 : fadeCurve(this.#progressAfter(frame + 1));
        if (Number.isFinite(samples[frame])) sum[frame] += gain * samples[frame];
      }
    }
    this.#progress = this.#progressAfter(frames);
  }

  #progressAfter(frames: number): number {
    const progress = this.#progress + frames * this.#step;
    return progress < 1e-9 ? 0 : progress > 1 - 1e-9 ? 1 : progress;
  }
}

/** A shorter fade would click. */
export const SHORTEST_FADE_SECONDS = 0.005;

/** What is left of a fade that has to be over by a beat. */
export function shortestFade(fadeFrames: number, sampleRate: number): number {
  return Math.min(fadeFrames, Math.ceil(SHORTEST_FADE_SECONDS * sampleRate));
}

/** Written so that equal samples come through exactly. */
export function blend(old: number, fresh: number, gain: number): number {
  return fresh + (1 - gain) * (old - fresh);
}
