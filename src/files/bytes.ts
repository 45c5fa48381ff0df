/** Bytes that can be read at any position: an open file, or an array in memory. */
export interface ByteSource {
  /** What errors and warnings call it. */
  readonly name: string;
  readonly size: number;
  /** Fills `target` with the bytes from `position` on, all of which lie inside the source. */
  read(position: number, target: Uint8Array): void;
}

export function memorySource(name: string, bytes: Uint8Array): ByteSource {
  return {
    name,
    size: bytes.length,
    read: (position, target) => target.set(bytes.subarray(position, position + target.length)),
  };
}

/** The part of a source from `start` on, of at most `size` bytes. */
export function sourceFrom(source: ByteSource, start: number, size = Infinity): ByteSource {
  return {
    name: source.name,
    size: Math.max(0, Math.min(size, source.size - start)),
    read: (position, target) => source.read(start + position, target),
  };
}

/** Up to `length` bytes. A length that a header made up cannot allocate more than is there. */
export function bytesAt(source: ByteSource, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, source.size - position)));
  if (bytes.length > 0) source.read(position, bytes);
  return bytes;
}

export type Peek = (position: number, length: number) => Uint8Array;

/** It doubles with each read, so that a few steps cost little. */
const READ_AHEAD_BYTES = { first: 1 << 10, most: 1 << 16 };

/** `bytesAt` for many small steps forwards. What it returns stays valid. */
export function readAhead(source: ByteSource): Peek {
  let held: Uint8Array = new Uint8Array(0);
  let heldFrom = 0;
  let ahead = READ_AHEAD_BYTES.first;
  return (position, length) => {
    if (position < heldFrom || Math.min(position + length, source.size) > heldFrom + held.length) {
      held = bytesAt(source, position, length + ahead);
      heldFrom = position;
      ahead = Math.min(2 * ahead, READ_AHEAD_BYTES.most);
    }
    return held.subarray(position - heldFrom, position - heldFrom + length);
  };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A short identifier, such as a chunk's name. */
export function codeAt(bytes: Uint8Array, offset: number, length = 4): string {
  return String.fromCharCode(...bytes.subarray(offset, offset + length));
}

/** An unsigned integer of any width. */
export function field(bytes: number, value: number, little = true): Uint8Array {
  const digits = Uint8Array.from({ length: bytes }, (_, i) => Math.floor(value / 256 ** i) % 256);
  return little ? digits : digits.reverse();
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Text up to its first zero: UTF-8 if it is valid as that, else the Latin-1 of older programs. */
export function textOf(bytes: Uint8Array): string {
  const text = bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(text);
  } catch {
    return new TextDecoder('latin1').decode(text);
  }
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
