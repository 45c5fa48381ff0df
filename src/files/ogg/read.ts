import { codeAt, type ByteSource } from '../bytes.js';
import { decodingReader, type CodedSegment } from '../decoding/reader.js';
import { flacInOgg } from '../flac/in-ogg.js';
import {
  checkShape,
  describeShape,
  notOurs,
  unreadable,
  warnCutShort,
  type AudioLayout,
  type FormatReader,
} from '../layout.js';
import type { Metadata } from '../metadata.js';
import { opusInOgg } from '../opus/read.js';
import { vorbisInOgg } from '../vorbis/read.js';
import type { OggAudio, OggCodec } from './codec.js';
import { oggPages, streamPackets } from './pages.js';
import { indexStream, timePackets, type Run, type StreamIndex } from './runs.js';

/** One audio stream. A file may chain several, end to end. */
interface Link extends StreamIndex {
  readonly audio: OggAudio;
  readonly start: number;
}

interface StreamStart {
  readonly codec: OggCodec;
  readonly position: number;
}

const CODECS = [vorbisInOgg, opusInOgg, flacInOgg];

function findStream(source: ByteSource, from: number): StreamStart | undefined {
  for (const { beginsStream, body, position } of oggPages(source, from)) {
    const codec =
      beginsStream &&
      CODECS.find(({ signature }) => codeAt(body, 0, signature.length) === signature);
    if (codec) return { codec, position };
  }
  return undefined;
}

function headersOf(source: ByteSource, { codec, position }: StreamStart): Uint8Array[] {
  const headers = [];
  for (const { data } of streamPackets(source, position)) {
    // A copy, or each stream of a chain would keep all that was read ahead with it.
    if (headers.push(data.slice()) === codec.headerCount) return headers;
  }
  throw new RangeError('too few header packets');
}

function openAudio(source: ByteSource, stream: StreamStart): OggAudio {
  try {
    return stream.codec.open(headersOf(source, stream), source);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw unreadable(source, `its ${stream.codec.name} header is damaged or cut short`, { cause });
  }
}

function readLinks(source: ByteSource): Link[] {
  const links: Link[] = [];
  for (let stream = findStream(source, 0), start = 0; stream;) {
    const audio = openAudio(source, stream);
    checkShape(source, audio.sampleRate, audio.channels);
    const [was, is] = [links[0]?.audio ?? audio, audio].map(describeShape);
    if (was !== is) throw unreadable(source, `its chained streams change from ${was} to ${is}`);
    const index = indexStream(source, stream.position, audio, stream.codec.headerCount);
    links.push({ ...index, audio, start });
    start += index.frames;
    stream = findStream(source, index.end);
  }
  if (links.length > 0) return links;
  const [first] = oggPages(source, 0);
  if (first?.position !== 0) throw unreadable(source, 'its Ogg header is damaged or cut short');
  throw notOurs(source, 'it is an Ogg file that begins no stream of Vorbis, Opus or FLAC');
}

function segmentOf(source: ByteSource, { audio, start }: Link, run: Run): CodedSegment {
  const found = [];
  for (const packet of streamPackets(source, run.page)) {
    if (packet.position > run.lastPacket) break;
    if (packet.position >= run.firstPacket) found.push(packet);
  }
  const timed = timePackets(audio, found);
  // From the end, since the length of the first may depend on the packet before it.
  const starts = [run.decodedEnd - run.start];
  for (const { frames } of timed.toReversed()) starts.push(starts.at(-1)! - frames);
  const job = audio.job({
    channels: audio.channels,
    frames: run.end - run.start,
    packets: timed.map(({ data }) => data),
    starts: starts.reverse(),
  });
  return { start: start + run.start, job };
}

/** The last that starts at or before `frame`. A recorded broadcast may chain thousands. */
function linkAround(links: readonly Link[], frame: number): Link {
  let [low, high] = [0, links.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (links[middle].start <= frame) low = middle;
    else high = middle - 1;
  }
  return links[low];
}

function segmentAround(source: ByteSource, links: readonly Link[], frame: number): CodedSegment {
  const link = linkAround(links, frame);
  const run = link.runs.find(({ end }) => frame < link.start + end);
  const framesLost = link.start + (run?.start ?? link.frames) - frame;
  if (run && framesLost <= 0) return segmentOf(source, link, run);
  const { channels, segmentFrames } = link.audio;
  return {
    start: frame,
    job: { codec: 'lost', channels, frames: Math.min(framesLost, segmentFrames) },
  };
}

function readLayout(source: ByteSource): AudioLayout {
  const links = readLinks(source);
  const last = links.at(-1)!;
  const frames = last.start + last.frames;
  if (!last.complete) warnCutShort(source, frames);
  const { sampleRate, channels, encoding } = links[0].audio;
  return {
    sampleRate,
    channels,
    frames,
    encoding,
    reader: (source) =>
      decodingReader(source, frames, (frame) => segmentAround(source, links, frame)),
  };
}

function readMetadata(source: ByteSource): Partial<Metadata> {
  const stream = findStream(source, 0)!;
  return { tags: stream.codec.tags(headersOf(source, stream)) };
}

function readPictures(source: ByteSource): Uint8Array[] {
  const stream = findStream(source, 0)!;
  return stream.codec.pictures?.(headersOf(source, stream)) ?? [];
}

export const oggReader: FormatReader = {
  layout: readLayout,
  metadata: readMetadata,
  pictures: readPictures,
};
