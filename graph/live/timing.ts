// When a change to a slot takes place. All is in frames of the mixer's clock.

/** The moments `origin + n·period`, which need not be whole frames. */
export interface Grid {
  readonly origin: number;
  readonly period: number;
}

export interface Timing {
  readonly fadeFrames: number;
  /** The fade ends on a line of this grid, so that what falls on the line is heard in full. */
  readonly grid?: Grid;
  /** The fade begins no sooner than this. */
  readonly notBefore?: number;
}

/** A shorter fade would click. */
const SHORTEST_FADE_SECONDS = 0.005;

/** The first line at or after a frame. */
export function nextLine({ origin, period }: Grid, frame: number): number {
  return Math.max(frame, Math.round(origin + Math.ceil((frame - 0.5 - origin) / period) * period));
}

/** The first line that leaves time to fade out what is sounding at `frame`. */
export function nextLineWithRoom(
  grid: Grid,
  frame: number,
  fadeFrames: number,
  sampleRate: number,
): number {
  const shortestFrames = Math.ceil(SHORTEST_FADE_SECONDS * sampleRate);
  return nextLine(grid, frame + Math.min(fadeFrames, shortestFrames));
}

/** Whether so many frames are a whole number of the grid's periods. */
export function fitsGrid({ period }: Grid, frames: number): boolean {
  return Math.abs(frames - Math.round(frames / period) * period) <= 1;
}
