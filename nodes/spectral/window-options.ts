import { checkOne, checkOptions, is, times } from '../../graph/index.js';

export interface WindowOptions {
  /**
   * The frames in each analysis window: a power of two from 16 to 65,536. Longer windows suit
   * chords and low notes, and shorter ones suit drums. Default 1,024.
   */
  windowSize?: number;
  /** The frames between windows, up to half of one. It defaults to a quarter: 256. */
  hopSize?: number;
}

const OPTIONS = {
  windowSize: is.oneOf(...times(13, (i) => 16 << i)).or(1024),
  hopSize: is.integer({ min: 1 }).optional,
};

export function checkWindowOptions(caller: string, options: unknown): Required<WindowOptions> {
  const { windowSize, hopSize } = checkOptions(caller, options, OPTIONS);
  const hop = is.integer({ min: 1, max: windowSize / 2, unit: 'frames' }).or(windowSize / 4);
  return { windowSize, hopSize: checkOne(caller, 'hopSize', hopSize, hop) };
}
