import { createRequire } from 'node:module';
import type { MidiData, MidiEvent, MidiHeader } from 'midi-file';
import { bytesAt, codeAt, joinBytes, sourceFrom, viewOf, type ByteSource } from '../bytes.js';
import { CHUNK_HEADER_BYTES, chunkAt, type Chunk } from '../chunks.js';
import { unreadable } from '../layout.js';

const HEADER_BYTES = 14;
/** An RMID file wraps the same bytes in a RIFF header and one chunk. */
const RMID_WRAPPER_BYTES = 20;

/** `midi-file` throws strings, and reads on past the end of its input without a word. */
function parse(bytes: Uint8Array): MidiData {
  return createRequire(import.meta.url)('midi-file').parseMidi(bytes);
}

function dataBytesOf(event: MidiEvent): number[] {
  if (event.type === 'noteOn' || event.type === 'noteOff') {
    return [event.noteNumber, event.velocity];
  }
  return event.type === 'controller' ? [event.controllerType, event.value] : [];
}

/** Parses one track on its own, so that an error can say which is wrong. */
function readTrack(
  source: ByteSource,
  header: Uint8Array,
  chunk: Chunk,
  index: number,
): MidiEvent[] {
  const fail = (reason: string): Error => unreadable(source, `track ${index} ${reason}`);
  if (chunk.start + chunk.size > source.size) {
    throw fail(`is cut short: it has ${source.size - chunk.start} of its ${chunk.size} bytes`);
  }
  const bytes = bytesAt(source, chunk.start - CHUNK_HEADER_BYTES, CHUNK_HEADER_BYTES + chunk.size);
  let events: MidiEvent[];
  try {
    [events] = parse(joinBytes([header, bytes])).tracks;
  } catch (error) {
    throw fail(`has a bad event (${error})`);
  }
  for (const [position, event] of events.entries()) {
    if (event.type === 'endOfTrack') return events.slice(0, position + 1);
    if (event.deltaTime < 0) throw fail(`has a bad time in event ${position}`);
    if (event.type === 'setTempo' && !(event.microsecondsPerBeat > 0)) {
      throw fail(`has a bad tempo in event ${position}`);
    }
    if (!dataBytesOf(event).every((byte) => byte < 128)) {
      throw fail(`has a missing or bad data byte in event ${position} (${event.type})`);
    }
  }
  return events;
}

/** The header and the events of a Standard MIDI File, all checked. */
export function readMidiTracks(file: ByteSource): { header: MidiHeader; tracks: MidiEvent[][] } {
  const wrapped = codeAt(bytesAt(file, 8, 4), 0) === 'RMID';
  const source = wrapped ? sourceFrom(file, RMID_WRAPPER_BYTES) : file;
  const headerBytes = bytesAt(source, 0, HEADER_BYTES);
  if (codeAt(headerBytes, 0) !== 'MThd') {
    throw unreadable(source, 'it is not a MIDI file, which would start with "MThd"');
  }
  let chunk = chunkAt(source, 0, false);
  if (!chunk || headerBytes.length < HEADER_BYTES) {
    throw unreadable(source, 'its MIDI header is cut short');
  }
  // Fields that a longer header adds are left behind.
  viewOf(headerBytes).setUint32(4, HEADER_BYTES - CHUNK_HEADER_BYTES);
  const { header } = parse(headerBytes);
  if (header.format > 1) {
    throw unreadable(source, `it is MIDI format ${header.format}, and only 0 and 1 are supported`);
  }
  if (!header.ticksPerBeat && !header.ticksPerFrame) {
    throw unreadable(source, 'its header gives a time division of 0 ticks');
  }

  const tracks: MidiEvent[][] = [];
  while (tracks.length < header.numTracks) {
    chunk = chunkAt(source, chunk.start + chunk.size, false);
    if (!chunk) {
      throw unreadable(source, `it has only ${tracks.length} of its ${header.numTracks} tracks`);
    }
    if (chunk.id === 'MTrk') tracks.push(readTrack(source, headerBytes, chunk, tracks.length));
  }
  return { header, tracks };
}
