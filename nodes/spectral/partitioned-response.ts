// After Gardner, "Efficient Convolution without Input-Output Delay". A block's spectrum is known only
// when the block is over, so blocks of B frames can serve the taps from B on. The first taps are
// applied directly, and later ones in ever longer blocks, which cost less for each tap.
import { nextPowerOfTwo } from '../common/fft.js';

/** A run of equal partitions of a response. */
export interface Section {
  readonly blockFrames: number;
  readonly firstTap: number;
  readonly partitions: number;
  /** Whether it starts two blocks in and not one, which leaves a whole block's time for its work. */
  readonly isSpread: boolean;
}

const DIRECT_TAPS = 128;
/** Its spectra still fit in a processor's second-level cache. */
const MOST_READ_AHEAD = 32_768;
/** Longer blocks than would give about so many partitions cost more in transforms than they spare. */
const BEST_PARTITIONS = 6;
export const LONGEST_BLOCK = 65_536;
const GROWTH = 8;

/** Blocks up to this long take only microseconds, so their work need not be spread. */
const LONGEST_UNSPREAD = 1024;

/** A section's transforms take as long as about this many partitions' products. */
const TRANSFORM_COST = 20;

/** An impulse response, and how it is cut up, for any number of convolvers. */
export class PartitionedResponse {
  /** How far ahead of the output a convolver reads its input. */
  readonly lookAheadFrames: number;
  readonly directTaps: number;
  /** Shortest blocks first. */
  readonly sections: Section[] = [];

  /**
   * @param earlyFrames How many of its frames come before the impulse.
   * @param readsAhead Whether the input may be read ahead. That is as if the response began with
   * silence, so the short blocks are spared.
   */
  constructor(
    readonly channels: readonly Float32Array[],
    { earlyFrames = 0, readsAhead = false } = {},
  ) {
    const taps = channels[0].length;
    const bestBlock = Math.max(LONGEST_UNSPREAD, nextPowerOfTwo(taps / BEST_PARTITIONS));
    const silence = readsAhead ? Math.min(bestBlock, MOST_READ_AHEAD) : 0;
    this.lookAheadFrames = silence + earlyFrames;
    this.directTaps = readsAhead ? 0 : Math.min(taps, DIRECT_TAPS);

    const end = silence + taps;
    let blockFrames = silence || DIRECT_TAPS;
    for (let start = blockFrames; start < end; blockFrames *= GROWTH) {
      const longer = GROWTH * blockFrames;
      const longerStart = longer > LONGEST_UNSPREAD ? 2 * longer : longer;
      const spared = (end - longerStart) * (1 / blockFrames - 1 / longer);
      const sectionEnd = longer <= LONGEST_BLOCK && spared > TRANSFORM_COST ? longerStart : end;
      this.sections.push({
        blockFrames,
        firstTap: start - silence,
        partitions: Math.ceil((sectionEnd - start) / blockFrames),
        isSpread: start > blockFrames,
      });
      start = sectionEnd;
    }
  }
}
