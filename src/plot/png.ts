import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const BIT_DEPTH = 8;
const TRUE_COLOR = 2;
const FILTER_UP = 2;

/** A PNG file of RGB pixels. The title is also stored as text, where a program can read it. */
export function encodePng(
  pixels: Uint8ClampedArray,
  width: number,
  height: number,
  title = '',
): Uint8Array {
  const header = Buffer.concat([
    uint32(width),
    uint32(height),
    Buffer.of(BIT_DEPTH, TRUE_COLOR, 0, 0, 0),
  ]);
  const rowBytes = 3 * width;
  const rows = Buffer.alloc(height * (1 + rowBytes), FILTER_UP);
  pixels.forEach((byte, at) => {
    rows[at + 1 + Math.floor(at / rowBytes)] = at < rowBytes ? byte : byte - pixels[at - rowBytes];
  });
  // The keyword's end, no compression (two bytes), no language, and no translated keyword.
  const text = Buffer.from(`Title\0\0\0\0\0${title.replaceAll('\0', ' ')}`);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    ...(title ? [chunk('iTXt', text)] : []),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
