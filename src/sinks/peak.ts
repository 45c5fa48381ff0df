import { BLOCK_FRAMES, checkOptions, is } from '../../graph/index.js';
import {
  blocksOf,
  mustEnd,
  renditionOf,
  SINK_OPTIONS,
  type SinkOptions,
  type Sound,
} from './sound.js';

export interface PeakOptions extends SinkOptions {
  /** Stops at the first sample that exceeds this, and returns its size. */
  limit?: number;
}

const PEAK_OPTIONS = { ...SINK_OPTIONS, limit: is.number({ min: 0, endless: true }).or(Infinity) };

/**
 * The largest absolute sample of any channel. With a `limit` the sound may be endless, though the
 * search then goes on until the limit is exceeded.
 *
 * @example
 * peak(saw(220), { duration: 1 });
 */
export function peak(s: Sound, options?: PeakOptions): number {
  const checked = checkOptions('peak', options, PEAK_OPTIONS);
  const rendition = renditionOf('peak', s, checked);
  if (checked.limit === Infinity) mustEnd('peak', rendition);
  let largest = 0;
  for (const block of blocksOf(rendition, BLOCK_FRAMES)) {
    for (let frame = 0; frame < block[0].length; frame++) {
      for (let channel = 0; channel < block.length; channel++) {
        const size = Math.abs(block[channel][frame]);
        if (size > largest) largest = size;
      }
      if (largest > checked.limit) return largest;
    }
  }
  return largest;
}
