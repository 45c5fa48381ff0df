// Files that chance would hardly make. A plain parser crashes on them, or takes minutes or gigabytes.
import { deflateSync } from 'node:zlib';
import { crc8 } from '../../../src/files/checksums.js';
import { OggWriter } from '../../../src/files/ogg/write.js';
import { bytes, chunk, format, integers, wav } from '../support.js';
import { aiff, big, shorts } from './originals.js';

const times = (count: number, ...parts: Parameters<typeof bytes>) =>
  Buffer.alloc(count * bytes(...parts).length, bytes(...parts));

function midi(...tracks: Buffer[]) {
  const whole = tracks.map((events) => bytes('MTrk', integers(4, [events.length], false), events));
  return bytes(big('MThd', shorts(1, tracks.length, 96)), ...whole);
}

const presses = (velocity: number) => bytes([0, 0x90, 60, velocity], times(1e5, [1, 60, velocity]));

/** Of stereo at 48 kHz, with no length. */
const FLAC_HEADER = bytes(
  'fLaC',
  shorts(0x8000, 34, 4096, 4096, 0, 0, 0, 0xbb8, 0x2f0),
  times(20, [0]),
);

function flacPacket(...number: number[]) {
  const header = bytes([0xff, 0xf8, 0xfa, 0x18], number);
  return bytes(header, [crc8(header)]);
}

function taggedWav(flags: number, frames: Buffer) {
  const size = [21, 14, 7, 0].map((shift) => (frames.length >> shift) & 0x7f);
  return bytes('ID3', [3, 0, flags], size, frames, wav(format(), chunk('data', '')));
}

const compressedFrame = (id: string, body: Buffer) =>
  bytes(id, integers(4, [body.length + 4], false), [0, 0x80, 0, 0, 0, 0], body);

function swellingTag() {
  const text = deflateSync(bytes('\0', times(1e6, 'a')));
  const frames = Array.from({ length: 900 }, (_, i) => compressedFrame(`T${100 + i}`, text));
  return taggedWav(0, bytes(...frames));
}

/** The first three pages of a stream, and the means to make more. */
function beginOpus() {
  const writer = new OggWriter({ sampleRate: 48_000, channels: 1, frames: 0 }, bytes());
  const page = (data: Buffer, granule = 0) => writer.pages([{ data, granule }]);
  const head = page(bytes('OpusHead', [1, 1], times(9, [0])));
  const opening = bytes(head, page(bytes('OpusTags', times(8, [0]))), page(bytes([0xf8]), 960));
  return { opening, page };
}

function opusWithGap() {
  const { opening, page } = beginOpus();
  for (let lost = 0; lost < 999; lost++) page(bytes([0xf8]));
  return bytes(opening, page(bytes([0xf8]), 2 ** 30));
}

const far = (last: number) => flacPacket(0xfd, 0xbf, 0xbf, 0xbf, 0xbf, last);

export const EXTREMES: Record<string, () => Buffer> = {
  'one-key-held-many-times.mid': () => midi(bytes(presses(9), presses(0))),
  'released-by-another-track.mid': () =>
    midi(presses(9), bytes([0xff, 0xff, 0x7f, 0xc0, 0], presses(0))),
  'long-device-name.mid': () =>
    midi(bytes([0, 0xff, 0x09, 0xbd, 0x84, 0x40], times(1e6, 'a'), presses(9))),
  'one-header-over-and-over.flac': () => bytes(FLAC_HEADER, times(1e5, flacPacket(5))),
  'two-headers-over-and-over.flac': () =>
    bytes(FLAC_HEADER, times(1e5, flacPacket(0), flacPacket(1))),
  'numbers-that-leap.flac': () =>
    bytes(FLAC_HEADER, flacPacket(0), flacPacket(1), far(0x80), far(0x81)),
  'header-between-packets.flac': () => bytes(flacPacket(0), FLAC_HEADER, flacPacket(1)),
  'numbers-that-leap.opus': opusWithGap,
  'false-pages.opus': () => bytes(beginOpus().opening, times(1e5, 'OggS\0', times(27, [0xff]))),
  'long-chain.opus': () => times(8000, beginOpus().opening),
  'tags-that-overlap.aiff': () =>
    bytes(
      aiff('AIFF', '').subarray(0, 38),
      big('SSND', times(408, [0])),
      times(9000, big('ID3 ', 'ID3', [3, 0, 0x80, 0x7f, 0x7f, 0x7f, 0x7f])),
      times(1e6, [1]),
    ),
  'tag-that-swells.wav': swellingTag,
  'frames-that-do-not-inflate.wav': () =>
    taggedWav(0, times(3e5, compressedFrame('TIT2', bytes('x')))),
  'long-unsynchronised-tag.wav': () => taggedWav(0x80, times(2e7, [0xff, 0])),
};
