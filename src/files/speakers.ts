// Which speaker each channel is for, as WAV and FLAC say it: a mask with one bit for each speaker,
// and the channels in the order of their bits.

export const SPEAKERS = {
  frontLeft: 0x1,
  frontRight: 0x2,
  frontCentre: 0x4,
  lowFrequency: 0x8,
  backLeft: 0x10,
  backRight: 0x20,
  backCentre: 0x100,
  sideLeft: 0x200,
  sideRight: 0x400,
};

/** Mono, stereo, 3.0, quad, 5.0, 5.1, 6.1 and 7.1, with the surrounds of 5.0 and 5.1 at the back. */
const USUAL_MASKS = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

/** The speakers that Vorbis and Opus give to so many channels. Beyond eight there are none. */
export function usualMask(channels: number): number {
  return USUAL_MASKS[channels - 1] ?? 0;
}

/** For three to eight channels: which Vorbis or Opus channel goes in each place of a mask's order. */
export const FROM_VORBIS_ORDER: Record<number, number[] | undefined> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};
