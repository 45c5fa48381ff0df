/** Far below a frame at any rate, and far above the rounding of sums of seconds. */
export const SAME_MOMENT_SECONDS = 1e-9;

/** The frame on which a time falls. Halves round away from zero, so `trim` undoes `timeshift`. */
export function toFrames(seconds: number, sampleRate: number): number {
  return seconds < 0 ? -Math.round(-seconds * sampleRate) : Math.round(seconds * sampleRate);
}
