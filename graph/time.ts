/** The frame on which a time falls. Halves round away from zero, so `trim` undoes `timeshift`. */
export function toFrames(seconds: number, sampleRate: number): number {
  return seconds < 0 ? -Math.round(-seconds * sampleRate) : Math.round(seconds * sampleRate);
}
