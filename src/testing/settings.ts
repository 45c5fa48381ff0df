// Arbitraries for how a sound is rendered.
import fc from 'fast-check';
import { BLOCK_FRAMES, checkOptions, is } from '../../graph/index.js';

const USUAL_RATES = [48_000, 44_100, 8000, 96_000, 22_050, 192_000];

export interface SampleRateRange {
  /** In Hz. Default 8,000. */
  min?: number;
  /** In Hz. Default 192,000. */
  max?: number;
}

/**
 * Sample rates in Hz: mostly the usual ones, and now and then any whole number. It shrinks towards
 * 48,000.
 *
 * @example
 * import fc from 'fast-check';
 * const isBounded = (sampleRate: number) => peak(tri(440), { sampleRate, duration: 0.1 }) < 1.1;
 * fc.assert(fc.property(arbSampleRate(), isBounded));
 */
export function arbSampleRate(range?: SampleRateRange): fc.Arbitrary<number> {
  const { min, max } = checkOptions('arbSampleRate', range, {
    min: is.sampleRate.or(8000),
    max: is.sampleRate.or(192_000),
  });
  if (Math.ceil(min) > max) throw new RangeError('arbSampleRate: min must not be above max');
  const any = fc.integer({ min: Math.ceil(min), max: Math.floor(max) });
  const usual = USUAL_RATES.filter((rate) => rate >= min && rate <= max);
  return usual.length === 0 ? any : mostly(fc.constantFrom(...usual), any);
}

/**
 * Block sizes in frames: 1, sizes that leave a SIMD vector part full, and sizes around the engine's
 * own. It shrinks towards 1.
 *
 * @example
 * import fc from 'fast-check';
 * const isBounded = (blockSize: number) => peak(noise(), { blockSize, duration: 0.01 }) <= 1;
 * fc.assert(fc.property(arbBlockSize(), isBounded));
 */
export function arbBlockSize(): fc.Arbitrary<number> {
  return mostly(
    fc.constantFrom(1, 2, 3, 5, 64, 128, 509, BLOCK_FRAMES - 1, 4096),
    fc.integer({ min: 1, max: BLOCK_FRAMES }),
  );
}

/** `plain` two times in three. A failing `other` is swapped for it where that still fails. */
export function mostly<Type>(
  plain: fc.Arbitrary<Type>,
  other: fc.Arbitrary<Type>,
): fc.Arbitrary<Type> {
  return fc.oneof({ withCrossShrink: true }, { weight: 2, arbitrary: plain }, other);
}
