// The Ogg container (RFC 3533): pages, which carry the packets of one or more streams.
import { joinBytes, readAhead, utf8, viewOf, type ByteSource, type Peek } from '../bytes.js';
import { crc32 } from '../checksums.js';

export interface OggPage {
  readonly position: number;
  readonly end: number;
  readonly serial: number;
  /** Counts the pages of its stream, so a lost one shows. */
  readonly sequence: number;
  /** Its first bytes belong to a packet that an earlier page began. */
  readonly continues: boolean;
  readonly beginsStream: boolean;
  readonly endsStream: boolean;
  /** The frame that is reached by the last packet to end on this page, or −1. */
  readonly granule: number;
  /** The sizes of the body's pieces. Any but a full piece ends a packet. */
  readonly pieces: Uint8Array;
  readonly body: Uint8Array;
}

export interface OggPacket {
  readonly data: Uint8Array;
  /** The position of its first byte, and that of the page which holds it. */
  readonly position: number;
  readonly page: number;
}

/** A page of one stream, with the packets that end on it. */
export interface StreamPage {
  readonly page: OggPage;
  readonly packets: readonly OggPacket[];
  /** How many pages are missing before it. */
  readonly lostPages: number;
}

export const SIGNATURE = utf8('OggS\0');
export const FLAGS = { continues: 1, beginsStream: 2, endsStream: 4 };
const HEADER_BYTES = 27;
const SEARCH_BYTES = 1024;
/**
 * How many bytes may fail their checksum: four of the largest pages, and more for each byte passed.
 * False headers can claim 64 kB every few bytes, so beyond this some bytes are skipped.
 */
const IN_VAIN = { atFirst: 1 << 18, perByte: 16 };
export const FULL_PIECE = 255;
export const CHECKSUM_AT = 22;
const BLANK_CHECKSUM = new Uint8Array(4);

/** Vorbis and Opus have no check of their own: they would turn damaged bytes into loud noise. */
function isIntact(page: Uint8Array): boolean {
  const opening = crc32(BLANK_CHECKSUM, 0, 4, crc32(page, 0, CHECKSUM_AT));
  const checksum = crc32(page, CHECKSUM_AT + 4, page.length, opening);
  return checksum === viewOf(page).getUint32(CHECKSUM_AT, true);
}

/** The bytes that a header at `position` claims for its page, if there is one and they are there. */
function claimedAt(peek: Peek, position: number): Uint8Array | undefined {
  const header = peek(position, HEADER_BYTES);
  if (header.length < HEADER_BYTES || SIGNATURE.some((byte, at) => header[at] !== byte)) {
    return undefined;
  }
  let size = HEADER_BYTES + header[26];
  for (const piece of peek(position + HEADER_BYTES, header[26])) size += piece;
  const bytes = peek(position, size);
  return bytes.length === size ? bytes : undefined;
}

function pageOf(bytes: Uint8Array, position: number): OggPage {
  const view = viewOf(bytes);
  const bodyAt = HEADER_BYTES + bytes[26];
  return {
    position,
    end: position + bytes.length,
    serial: view.getUint32(14, true),
    sequence: view.getUint32(18, true),
    continues: (bytes[5] & FLAGS.continues) !== 0,
    beginsStream: (bytes[5] & FLAGS.beginsStream) !== 0,
    endsStream: (bytes[5] & FLAGS.endsStream) !== 0,
    granule: Number(view.getBigInt64(6, true)),
    pieces: bytes.subarray(HEADER_BYTES, bodyAt),
    body: bytes.subarray(bodyAt),
  };
}

/** The next position after this one at which a page might begin. */
function nextCandidate(peek: Peek, position: number): number {
  const ahead = peek(position + 1, SEARCH_BYTES);
  for (let at = 0; at + 1 < ahead.length; at++) {
    if (ahead[at] === SIGNATURE[0] && ahead[at + 1] === SIGNATURE[1]) return position + 1 + at;
  }
  return position + Math.max(1, ahead.length);
}

/** Every intact page from `start` on, past any rubbish between them. */
export function* oggPages(source: ByteSource, start: number): Generator<OggPage> {
  const peek = readAhead(source);
  let checkedInVain = 0;
  for (let position = start; position + HEADER_BYTES <= source.size;) {
    const bytes = claimedAt(peek, position);
    if (bytes && isIntact(bytes)) {
      yield pageOf(bytes, position);
      position += bytes.length;
      continue;
    }
    checkedInVain += bytes?.length ?? 0;
    const earliest = start + Math.ceil((checkedInVain - IN_VAIN.atFirst) / IN_VAIN.perByte);
    position = Math.max(nextCandidate(peek, position), earliest);
  }
}

/** The stream of the page at `position`, from there to its end or to the start of the next. */
export function* streamPages(source: ByteSource, position: number): Generator<StreamPage> {
  let previous: OggPage | undefined;
  /** The packet that is under way. There is none inside one whose beginning was not seen. */
  let begun: { parts: Uint8Array[]; position: number; page: number } | undefined;
  for (const page of oggPages(source, position)) {
    // Streams that play together all begin before any of them goes on.
    if (previous && page.beginsStream && !previous.beginsStream) return;
    if (previous && page.serial !== previous.serial) continue;
    const lostPages = previous ? Math.max(0, page.sequence - previous.sequence - 1) : 0;
    if (lostPages > 0 || !page.continues) begun = undefined;

    const { body, pieces } = page;
    const packets: OggPacket[] = [];
    let isNew = !page.continues;
    for (let index = 0, from = 0, to = 0; index < pieces.length; index++) {
      to += pieces[index];
      const ends = pieces[index] < FULL_PIECE;
      if (!ends && index < pieces.length - 1) continue;
      if (isNew) {
        begun = { parts: [], position: page.end - body.length + from, page: page.position };
      }
      begun?.parts.push(body.subarray(from, to));
      if (ends && begun) {
        const { parts, position, page } = begun;
        packets.push({ data: parts.length > 1 ? joinBytes(parts) : parts[0], position, page });
        begun = undefined;
      }
      from = to;
      isNew = true;
    }
    yield { page, packets, lostPages };
    if (page.endsStream) return;
    previous = page;
  }
}

export function* streamPackets(source: ByteSource, position: number): Generator<OggPacket> {
  for (const { packets } of streamPages(source, position)) yield* packets;
}
