// The header of a FLAC frame (RFC 9639, section 9.1). It is called a packet here, because a frame is
// one sample of each channel.
import { crc8 } from '../checksums.js';

export interface PacketHeader {
  readonly headerBytes: number;
  readonly frames: number;
  /** Its place in the stream: in frames if `countsFrames`, and otherwise in packets. */
  readonly number: number;
  readonly countsFrames: boolean;
  readonly channels: number;
  /** Which two signals stand for left and right, if not they themselves. */
  readonly stereo?: 'leftSide' | 'sideRight' | 'midSide';
  /** This and `bits` are 0 where the stream's header gives them. */
  readonly sampleRate: number;
  readonly bits: number;
}

export const MOST_HEADER_BYTES = 16;

// By their codes. 0 stands for one that is given elsewhere, and NaN for one that is reserved.
const FRAMES = [
  NaN,
  192,
  576,
  1152,
  2304,
  4608,
  0,
  0,
  256,
  512,
  1024,
  2048,
  4096,
  8192,
  16384,
  32768,
];
const RATES = [
  0,
  88200,
  176400,
  192000,
  8000,
  16000,
  22050,
  24000,
  32000,
  44100,
  48000,
  96000,
  0,
  0,
  0,
  NaN,
];
const BITS = [0, 8, 12, NaN, 16, 20, 24, 32];
const STEREO = ['leftSide', 'sideRight', 'midSide'] as const;

function startsPacket(bytes: Uint8Array, position: number): boolean {
  return bytes[position] === 0xff && (bytes[position + 1] & 0xfe) === 0xf8;
}

export function packetHeaderAt(bytes: Uint8Array, position: number): PacketHeader | undefined {
  if (!startsPacket(bytes, position)) return undefined;
  const [sizeCode, rateCode] = [bytes[position + 2] >> 4, bytes[position + 2] & 15];
  const channelCode = bytes[position + 3] >> 4;
  const bits = BITS[(bytes[position + 3] >> 1) & 7];
  let at = position + 4;

  // The number is coded as UTF-8 codes a character.
  const leadingOnes = Math.clz32(~bytes[at] << 24);
  let number = bytes[at++] & (0x7f >> leadingOnes);
  for (let more = leadingOnes - 1; more > 0; more--) number = number * 64 + (bytes[at++] & 0x3f);

  let frames = FRAMES[sizeCode];
  if (sizeCode === 6) frames = bytes[at++] + 1;
  if (sizeCode === 7) frames = 256 * bytes[at++] + bytes[at++] + 1;
  let sampleRate = RATES[rateCode];
  if (rateCode === 12) sampleRate = 1000 * bytes[at++];
  if (rateCode === 13) sampleRate = 256 * bytes[at++] + bytes[at++];
  if (rateCode === 14) sampleRate = 10 * (256 * bytes[at++] + bytes[at++]);

  const reserved =
    Number.isNaN(frames + sampleRate + bits) || channelCode > 10 || leadingOnes % 7 === 1;
  if (reserved || crc8(bytes, position, at) !== bytes[at]) return undefined;
  return {
    headerBytes: at + 1 - position,
    frames,
    number,
    countsFrames: (bytes[position + 1] & 1) === 1,
    channels: channelCode < 8 ? channelCode + 1 : 2,
    stereo: channelCode < 8 ? undefined : STEREO[channelCode - 8],
    sampleRate,
    bits,
  };
}
