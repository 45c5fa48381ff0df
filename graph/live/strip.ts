import type { Playing } from '../run/stream.js';

/** A fade's gain, from 0 to 1. It starts and ends level, and two opposite fades sum to 1. */
export function fadeCurve(progress: number): number {
  return progress * progress * (3 - 2 * progress);
}

/** One sound in a live mix, behind a fader. */
export class Strip {
  #progress: number;
  #step: number;

  constructor(
    public playing: Playing,
    fadeInFrames = 0,
  ) {
    this.#progress = fadeInFrames > 0 ? 0 : 1;
    this.#step = 1 / Math.max(1, fadeInFrames);
  }

  get isLeaving(): boolean {
    return this.#step <= 0;
  }

  get isOver(): boolean {
    const { stream, frames } = this.playing;
    return stream.position >= frames || (this.isLeaving && this.#progress === 0);
  }

  /** A fade that is already under way can be hastened, but not drawn out. */
  fadeOut(frames: number): void {
    this.#step = Math.min(this.#step, -this.#progress / Math.max(1, frames));
  }

  /** Adds its next frames to `mix`, from the place `at` on. `scratch` must have room for them. */
  addTo(
    mix: readonly Float32Array[],
    at: number,
    frames: number,
    scratch: readonly Float32Array[],
  ): void {
    this.playing.pull(frames, scratch);
    const isSteady = this.#progress === 1 && !this.isLeaving;
    for (let channel = 0; channel < mix.length; channel++) {
      const samples = scratch[channel];
      const sum = mix[channel];
      for (let frame = 0; frame < frames; frame++) {
        const gain = isSteady ? 1 : fadeCurve(this.#progressAfter(frame + 1));
        // One sound's NaN must not silence the others.
        if (Number.isFinite(samples[frame])) sum[at + frame] += gain * samples[frame];
      }
    }
    this.#progress = this.#progressAfter(frames);
  }

  #progressAfter(frames: number): number {
    return Math.min(1, Math.max(0, this.#progress + frames * this.#step));
  }
}
