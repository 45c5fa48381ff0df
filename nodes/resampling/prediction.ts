// How a sound would go on, by linear prediction with Burg's method. Its predictor is always stable.
// It carries tones, slopes and DC on, and for a click or for noise it predicts little or nothing.

/** The most frames that a prediction is made from. */
export const FITTED_FRAMES = 512;

/** Enough for a dozen partials. */
const MOST_ORDER = 24;

/** Once the error has this share of the energy, the rest is the rounding of 32-bit floats. */
const NEGLIGIBLE = 1e-15;

/** A stable predictor can still swing wide after a sudden change, so it is held to this many peaks. */
const MOST_GROWTH = 2;

/** The weights of the last sample, the one before it, and so on. */
function burg(samples: Float64Array): number[] {
  const [forward, backward] = [samples.slice(), samples.slice()];
  let weights: number[] = [];
  let firstEnergy: number | undefined;
  // Each weight needs a few samples to vouch for it.
  for (let order = 1; order <= Math.min(MOST_ORDER, samples.length / 2); order++) {
    const count = samples.length - order;
    let [shared, energy] = [0, 0];
    for (let n = 0; n < count; n++) {
      shared += forward[n + order] * backward[n];
      energy += forward[n + order] * forward[n + order] + backward[n] * backward[n];
    }
    firstEnergy ??= energy;
    if (energy <= firstEnergy * NEGLIGIBLE) break;
    const reflection = (2 * shared) / energy;
    for (let n = 0; n < count; n++) {
      const error = forward[n + order];
      forward[n + order] -= reflection * backward[n];
      backward[n] -= reflection * error;
    }
    weights = [...weights.map((w, i, old) => w - reflection * old[order - 2 - i]), reflection];
  }
  return weights;
}

/** The samples that would follow some others. They are worked out as they are asked for. */
export class Prediction {
  readonly #weights: readonly number[];
  readonly #bound: number;
  readonly #known: number;
  readonly #samples: number[];

  constructor(past: Float32Array) {
    const finite = new Float64Array(past).map((x) => (Number.isFinite(x) ? x : 0));
    this.#weights = burg(finite);
    this.#bound = MOST_GROWTH * finite.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);
    this.#known = this.#weights.length;
    this.#samples = [...finite.subarray(finite.length - this.#known)];
  }

  /** 0 is the first after the known ones. */
  at(place: number): number {
    const samples = this.#samples;
    const weights = this.#weights;
    for (let next = samples.length; next <= this.#known + place; next++) {
      let sum = 0;
      for (let i = 0; i < weights.length; i++) sum += weights[i] * samples[next - 1 - i];
      samples.push(sum);
    }
    return Math.max(-this.#bound, Math.min(this.#bound, samples[this.#known + place]));
  }
}
