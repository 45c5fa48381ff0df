import { joinBytes, utf8 } from '../bytes.js';
import { CHUNK_HEADER_BYTES } from '../chunks.js';
import type { AudioShape } from '../layout.js';
import type { Tags } from '../metadata.js';
import { buildChunk, field, FORMAT_CODES, INFO_NAMES, NO_SIZE } from './riff.js';
import { SAMPLE_BYTES, type SampleFormat } from './samples.js';

/** The speakers of mono, stereo, quad, 5.1 and 7.1. Other counts are assigned to none. */
const CHANNEL_MASKS: Record<number, number> = { 1: 0x4, 2: 0x3, 4: 0x33, 6: 0x3f, 8: 0x63f };

/** What follows the format code in the GUID xxxxxxxx-0000-0010-8000-00aa00389b71. */
const GUID_TAIL = [0x00, 0x00, 0x10, 0x00, 0x80, 0x00, 0x00, 0xaa, 0x00, 0x38, 0x9b, 0x71];
const EXTENSION_BYTES = 22;
const DS64_CHUNK_BYTES = 36;

function formatChunk({ sampleRate, channels }: AudioShape, format: SampleFormat): Uint8Array {
  const bytes = SAMPLE_BYTES[format];
  const float = format === 'float32';
  const code = float ? FORMAT_CODES.float : FORMAT_CODES.integer;
  const extensible = channels > 2 || (!float && bytes > 2);
  const parts = [
    field(2, extensible ? FORMAT_CODES.extensible : code),
    field(2, channels),
    field(4, sampleRate),
    field(4, sampleRate * channels * bytes),
    field(2, channels * bytes),
    field(2, 8 * bytes),
  ];
  if (extensible) {
    parts.push(field(2, EXTENSION_BYTES), field(2, 8 * bytes));
    parts.push(field(4, CHANNEL_MASKS[channels] ?? 0), field(4, code), Uint8Array.from(GUID_TAIL));
  }
  // Floats need the size of an empty extension. sox warns without it even after the extensible
  // part.
  if (float) parts.push(field(2, 0));
  return buildChunk('fmt ', parts);
}

function tagChunk([name, text]: [string, string]): Uint8Array {
  const id = /^I[A-Z0-9]{3}$/.test(name)
    ? name
    : [...INFO_NAMES].find(([, common]) => common === name)?.[0];
  if (!id) {
    const names = [...new Set(INFO_NAMES.values())].join(', ');
    throw new RangeError(`Unknown tag "${name}": use ${names}, or a RIFF INFO name such as IENG`);
  }
  if (typeof text !== 'string' || text.includes('\0')) {
    throw new TypeError(`The tag "${name}" must be a string with no zero character in it`);
  }
  return buildChunk(id, [utf8(`${text}\0`)]);
}

/** All that comes before the first sample. It is RF64 where a size needs more than 32 bits. */
export function wavHeader(shape: AudioShape, format: SampleFormat, tags: Tags): Uint8Array {
  const dataBytes = shape.frames * shape.channels * SAMPLE_BYTES[format];
  const chunks = [formatChunk(shape, format)];
  if (format === 'float32') {
    chunks.push(buildChunk('fact', [field(4, Math.min(shape.frames, NO_SIZE))]));
  }
  const items = Object.entries(tags).filter(([, text]) => text !== undefined);
  if (items.length > 0) chunks.push(buildChunk('LIST', [utf8('INFO'), ...items.map(tagChunk)]));

  const middle = joinBytes(chunks);
  const size = 'WAVE'.length + middle.length + CHUNK_HEADER_BYTES + dataBytes + (dataBytes % 2);
  if (size < NO_SIZE) {
    const opening = [utf8('RIFF'), field(4, size), utf8('WAVE')];
    return joinBytes([...opening, middle, utf8('data'), field(4, dataBytes)]);
  }
  const sizes = [size + DS64_CHUNK_BYTES, dataBytes, shape.frames].map((value) => field(8, value));
  const ds64 = buildChunk('ds64', [...sizes, field(4, 0)]);
  const opening = [utf8('RF64'), field(4, NO_SIZE), utf8('WAVE'), ds64];
  return joinBytes([...opening, middle, utf8('data'), field(4, NO_SIZE)]);
}
