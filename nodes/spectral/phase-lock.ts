import type { Bins } from './short-time-spectrum.js';

/** A peak whose bin has gained 20 dB in one hop is a new sound, and keeps its own phase. */
const ONSET_POWER_RATIO = 100;
/** Anything slower is an offset, which has no phase to turn. */
const OFFSET_HZ = 8;
/** Channels whose frequencies for a partial are this close, 3.5 cents, hold the same partial. */
const SAME_PARTIAL = 0.002;
/** Noise and beats push a shared partial further than that too, but not one way for so many windows. */
const WINDOWS_TO_PART = 8;
/** Rounding angles to this many steps leaves noise at −73 dB, and never adds up over time. */
const ANGLE_STEPS = 8192;

let sineTable: Float64Array | undefined;

/**
 * Finds the angle by which each bin must turn for a window to continue the one before it: Laroche
 * and Dolson's identity phase locking. Each partial turns as its own frequency demands, and takes
 * the bins around it along.
 *
 * A partial is a place that bins lean towards from both sides. Peaks of power would miss the weaker
 * harmonics of a low voice, which are mere shoulders on their neighbours, and detune them.
 *
 * Each of several channels has a lock that follows a `leader`, the lock of them all together. A
 * partial that they share turns as the leader does, which keeps the stereo image. One that is a
 * channel's own turns alone, so that a nearby note in another channel cannot detune it.
 */
export class PhaseLock {
  readonly cosines: Float64Array;
  readonly sines: Float64Array;
  /** In cycles. */
  private readonly angles: Float64Array;
  /** Of the partial that each bin belongs to, in cycles a frame. */
  private readonly frequencies: Float64Array;
  /** For how many windows in a row that has been above the leader's, or, if negative, below. */
  private readonly streaks: Float64Array;
  private readonly earlierPowers: Float64Array;
  private readonly table: Float64Array;
  private readonly offsetCycles: number;

  constructor(
    private readonly windowSize: number,
    sampleRate: number,
    private readonly leader?: PhaseLock,
  ) {
    const perBin = (): Float64Array => new Float64Array(windowSize / 2 + 1);
    this.cosines = perBin();
    this.sines = perBin();
    this.angles = perBin();
    this.frequencies = perBin();
    this.streaks = perBin();
    this.earlierPowers = perBin();
    this.offsetCycles = OFFSET_HZ / sampleRate;
    this.table = sineTable ??= new Float64Array(ANGLE_STEPS).map((_, step) =>
      Math.sin((2 * Math.PI * step) / ANGLE_STEPS),
    );
  }

  /**
   * `slip` is how many frames further the output has moved than the input since the last window.
   * Frequencies are measured against `reference`, a window that lies `distance` frames earlier.
   */
  update(now: Bins, slip: number, reference: Bins, distance: number): void {
    const { angles, frequencies, streaks, cosines, sines, table, leader } = this;
    const { powers, leanings } = now;
    const bins = powers.length;
    for (let first = 0, end = 0; first < bins; first = end) {
      while (end < bins && leanings[end] > 0) end++;
      const above = Math.min(end, bins - 1);
      const below = Math.max(end - 1, first);
      while (end < bins && !(leanings[end] > 0)) end++;
      const peak = powers[below] > powers[above] ? below : above;

      const frequency = this.frequencyAt(peak, now, reference, distance);
      const streak = leader ? this.streakAt(peak, frequency, leader.frequencies[peak]) : 0;
      const angle =
        leader && Math.abs(streak) < WINDOWS_TO_PART
          ? leader.angles[peak]
          : this.ownAngle(peak, powers[peak], frequency, slip);
      const step = Math.floor(angle * ANGLE_STEPS + 0.5);
      const cosine = table[(step + ANGLE_STEPS / 4) & (ANGLE_STEPS - 1)];
      const sine = table[step & (ANGLE_STEPS - 1)];
      for (let bin = first; bin < end; bin++) {
        angles[bin] = angle;
        frequencies[bin] = frequency;
        streaks[bin] = streak;
        cosines[bin] = cosine;
        sines[bin] = sine;
      }
    }
    this.earlierPowers.set(powers);
  }

  private streakAt(peak: number, frequency: number, leading: number): number {
    if (Math.abs(frequency - leading) <= SAME_PARTIAL * frequency) return 0;
    const streak = this.streaks[peak];
    return frequency > leading ? Math.max(streak, 0) + 1 : Math.min(streak, 0) - 1;
  }

  private ownAngle(peak: number, power: number, frequency: number, slip: number): number {
    const isOnset = power >= ONSET_POWER_RATIO * this.earlierPowers[peak];
    const isOffset = slip !== 0 && Math.abs(frequency) < this.offsetCycles;
    return isOnset || isOffset ? 0 : wrap(this.angles[peak] + frequency * slip);
  }

  private frequencyAt(peak: number, now: Bins, reference: Bins, distance: number): number {
    // Σ x·conj(y) has the phase advance as its angle, whatever each channel's own phase.
    let real = 0;
    let imaginary = 0;
    for (let channel = 0, at = 2 * peak; channel < now.channels.length; channel++) {
      const x = now.channels[channel];
      const y = reference.channels[channel];
      real += x[at] * y[at] + x[at + 1] * y[at + 1];
      imaginary += x[at + 1] * y[at] - x[at] * y[at + 1];
    }
    const binCycles = peak / this.windowSize;
    const excess = wrap(Math.atan2(imaginary, real) / (2 * Math.PI) - binCycles * distance);
    return binCycles + excess / distance;
  }
}

function wrap(cycles: number): number {
  return cycles - Math.floor(cycles + 0.5);
}
