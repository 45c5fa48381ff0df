// Takes an ID3v2 tag apart, in versions 2.2, 2.3 and 2.4.
import { bytesAt, codeAt, memorySource, sourceFrom, type ByteSource } from '../bytes.js';
import { unlessBroken } from '../metadata.js';

export interface Id3Frame {
  readonly id: string;
  readonly body: Uint8Array;
}

const HEADER_BYTES = 10;
/** A longer frame holds a picture, or is not text that anybody means to read. */
const MOST_FRAME_BYTES = 1 << 20;
/** Compressed frames could otherwise swell a small file to a thousand times its size. */
const MOST_TOTAL_BYTES = 1 << 24;
/** Far more than a real tag has. */
const MOST_FRAMES = 10_000;
const TAG_FLAGS = { unsynchronised: 0x80, extendedHeader: 0x40, footer: 0x10 };
/** In the last byte of a frame's header. In 2.3, a compressed frame always states its length. */
const FRAME_FLAGS = {
  3: { compressed: 0x80, hasLength: 0x80, encrypted: 0x40, grouped: 0x20, unsynchronised: 0 },
  4: { compressed: 0x08, hasLength: 0x01, encrypted: 0x04, grouped: 0x40, unsynchronised: 0x02 },
};

/** Sizes mostly use seven bits of each byte, so that they never look like the start of a packet. */
function integerOf(bytes: Uint8Array, bitsPerByte: number): number {
  return bytes.reduce((sum, byte) => sum * 2 ** bitsPerByte + byte, 0);
}

/** The size of the ID3v2 tag that starts with these ten bytes, or 0 if none does. */
export function id3Size(header: Uint8Array): number {
  if (header.length < HEADER_BYTES || codeAt(header, 0, 3) !== 'ID3') return 0;
  const hasFooter = header[5] & TAG_FLAGS.footer;
  return integerOf(header.subarray(6, 10), 7) + HEADER_BYTES * (hasFooter ? 2 : 1);
}

/** Takes out the zero that unsynchronisation puts after each 0xFF, for the same reason. */
function resynchronise(bytes: Uint8Array): Uint8Array {
  // `filter` would take twenty times the memory, and a tag may have 256 MB.
  const kept = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== 0 || bytes[at - 1] !== 0xff) kept[length++] = bytes[at];
  }
  return kept.subarray(0, length);
}

/** This file is also checked against a browser's types. */
interface NodeGlobals {
  readonly process: {
    getBuiltinModule(name: 'node:zlib'): {
      inflateSync(bytes: Uint8Array, options: { maxOutputLength: number }): Uint8Array;
    };
  };
}

/** A browser has no synchronous way to do this, and reads no tags. */
function inflate(bytes: Uint8Array): Uint8Array {
  const { process } = globalThis as unknown as NodeGlobals;
  const { inflateSync } = process.getBuiltinModule('node:zlib');
  return inflateSync(bytes, { maxOutputLength: MOST_FRAME_BYTES });
}

function unpack(stored: Uint8Array, version: 3 | 4, flags: number): Uint8Array | undefined {
  const { compressed, hasLength, encrypted, grouped, unsynchronised } = FRAME_FLAGS[version];
  if (flags & encrypted) return undefined;
  const bytes = flags & unsynchronised ? resynchronise(stored) : stored;
  const body = bytes.subarray((flags & grouped ? 1 : 0) + (flags & hasLength ? 4 : 0));
  return flags & compressed ? unlessBroken(() => inflate(body)) : body;
}

/** Version 2.4 asks for seven bits a byte, but iTunes wrote eight. What follows tells which. */
function version4Size(frames: ByteSource, position: number, field: Uint8Array): number {
  const isFollowedWell = (size: number): boolean => {
    const next = position + HEADER_BYTES + size;
    return next <= frames.size && /^([A-Z\d]{4}|\0*)$/.test(codeAt(bytesAt(frames, next, 4), 0));
  };
  const [proper, plain] = [integerOf(field, 7), integerOf(field, 8)];
  if (field.some((byte) => byte > 0x7f)) return plain;
  return !isFollowedWell(proper) && isFollowedWell(plain) ? plain : proper;
}

/** The frames with the wanted identifiers, of the tag at the start of the source. */
export function* id3Frames(
  source: ByteSource,
  wanted: RegExp,
  mostFrameBytes = MOST_FRAME_BYTES,
): Generator<Id3Frame> {
  const header = bytesAt(source, 0, HEADER_BYTES);
  if (id3Size(header) === 0) return;
  const [version, , tagFlags] = header.subarray(3);
  const isUnsynchronised = (tagFlags & TAG_FLAGS.unsynchronised) !== 0;
  let frames = sourceFrom(source, HEADER_BYTES, integerOf(header.subarray(6), 7));
  // Before 2.4 it is done to the whole tag, and the sizes do not count it.
  if (isUnsynchronised && version < 4) {
    frames = memorySource(source.name, resynchronise(bytesAt(frames, 0, frames.size)));
  }
  const sharedFlags = isUnsynchronised && version === 4 ? FRAME_FLAGS[4].unsynchronised : 0;

  let [position, totalBytes] = [0, 0];
  if (tagFlags & TAG_FLAGS.extendedHeader) {
    const field = bytesAt(frames, 0, 4);
    position = version === 4 ? integerOf(field, 7) : integerOf(field, 8) + 4;
  }
  const [fieldBytes, frameHeaderBytes] = version === 2 ? [3, 6] : [4, HEADER_BYTES];
  for (let count = 0; count < MOST_FRAMES && totalBytes < MOST_TOTAL_BYTES; count++) {
    if (position + frameHeaderBytes >= frames.size) return;
    const frame = bytesAt(frames, position, frameHeaderBytes);
    if (frame[0] === 0) return;
    const id = codeAt(frame, 0, fieldBytes);
    const field = frame.subarray(fieldBytes, 2 * fieldBytes);
    const size = version === 4 ? version4Size(frames, position, field) : integerOf(field, 8);
    position += frameHeaderBytes;
    if (wanted.test(id) && size <= mostFrameBytes) {
      const stored = bytesAt(frames, position, size);
      const body =
        version === 3 || version === 4 ? unpack(stored, version, frame[9] | sharedFlags) : stored;
      totalBytes += body?.length ?? size;
      if (body) yield { id, body };
    }
    position += size;
  }
}
