// Has ffmpeg decode a file that we do not read ourselves.

import { childProcess } from '../../child-process.js';
import type { DiskSource } from '../disk.js';
import type { Tags } from '../metadata.js';
import { codeOf, reasonOf } from '../system-errors.js';

/** What ffmpeg says of the file that it has decoded. */
export interface Report {
  readonly format: string;
  readonly codec: string;
  readonly bitDepth?: number;
  readonly tags: Tags;
  /** The first error that it went on past. */
  readonly damage?: string;
}

export type Outcome = { report: Report } | { failure: string } | { missing: true };

/**
 * The only kinds that ffmpeg may take a file for. Each holds its own audio, and is told by content.
 * Playlists and the like would have it open other files, and it takes anything for raw audio.
 */
const DEMUXERS = `aac ac3 aiff amr ape asf au avi caf dsf dts dtshd dv eac3 flac flv iff ircam loas
  matroska mlp mov mp3 mpc mpc8 mpeg mpegts mxf nistsphere nut ogg oma rm shn sox tak truehd tta
  voc w64 wav wtv wv xwma`.split(/\s+/);

/** Its names for containers, where the first is not the one that people know. */
const FORMAT_NAMES = new Map([['mov', 'mp4']]);
const TAG_NAMES = new Map([
  ['encoder', 'software'],
  ['album_artist', 'albumartist'],
  ['disc', 'discnumber'],
]);
/** These describe the container, and not the recording. */
const CONTAINER_TAGS = /^(major_brand|minor_version|compatible_brands)$/;
const LOSSLESS_CODECS =
  /^(alac|ape|flac|mlp|truehd|shorten|tak|tta|wavpack|wmalossless|pcm_[suf]\d)/;

const PLAIN_ERRORS: [RegExp, string][] = [
  [/^Format not on whitelist/, 'it holds no audio of its own'],
  [/matches no streams/, 'it has no audio stream'],
];

/** Lines of NAME=text, in which a backslash makes the next character plain. */
function parseTags(text: string): Tags {
  const tags = new Map<string, string>();
  const plain = (escaped: string): string => escaped.replace(/\\(.)/gs, '$1');
  for (const [line] of text.matchAll(/(?:\\.|[^\\\n])+/gs)) {
    const [, field, value] = /^((?:\\.|[^\\=])+)=(.*)$/s.exec(line) ?? [];
    const name = field && plain(field).toLowerCase();
    if (name && !CONTAINER_TAGS.test(name)) tags.set(TAG_NAMES.get(name) ?? name, plain(value));
  }
  return Object.fromEntries(tags);
}

function parseLog(log: string): Omit<Report, 'tags' | 'damage'> {
  const format = /^\[info\] Input #0, (\w+)/m.exec(log)?.[1] ?? 'unknown';
  const [, name = 'unknown', details = ''] =
    /^\[info\] +Stream #0:\d+\S*: Audio: (\w+)(.*)/m.exec(log) ?? [];
  // Such as "s16p", or "s32p (24 bit)".
  const bits =
    /\((\d+) bit\)/.exec(details) ?? /^pcm_.(\d+)/.exec(name) ?? /, [su](\d+)p?\b/.exec(details);
  return {
    format: FORMAT_NAMES.get(format) ?? format,
    codec: name.replace(/^pcm_[su]\d.*/, 'pcm').replace(/^pcm_f\d.*/, 'float'),
    bitDepth: bits && LOSSLESS_CODECS.test(name) ? Number(bits[1]) : undefined,
  };
}

/** A line may begin with the name of the part of ffmpeg that wrote it. */
function errorsOf(log: string): string[] {
  return Array.from(
    log.matchAll(/^(?:\[[^\]]+ @ \w+\] )*\[(?:error|fatal)\] (.*)/gm),
    ([, text]) => text,
  );
}

/** Writes the file's first audio stream to the descriptor `output`, as a WAV of floats. */
export function runFfmpeg(file: DiskSource, output: number): Outcome {
  // Where it can, it gets the open file, since it would guess a kind from a name such as %03d.png.
  const url = `file:${process.platform === 'win32' ? file.name : '/dev/stdin'}`;
  const input = [
    ...['-protocol_whitelist', 'file', '-format_whitelist', DEMUXERS.join()],
    ...['-i', url],
  ];
  const audio = [
    '-map',
    '0:a:0',
    '-map_metadata',
    '-1',
    '-c:a',
    'pcm_f32le',
    '-f',
    'wav',
    'pipe:1',
  ];
  // Without `bitexact` it would add its own name to the tags.
  const tags = ['-map_chapters', '-1', '-fflags', '+bitexact', '-f', 'ffmetadata', 'pipe:3'];
  const options = ['-nostdin', '-hide_banner', '-nostats', '-loglevel', 'level+info'];
  const result = childProcess().spawnSync('ffmpeg', [...options, ...input, ...audio, ...tags], {
    stdio: [file.descriptor, output, 'pipe', 'pipe'],
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    windowsHide: true,
  });
  if (codeOf(result.error) === 'ENOENT') return { missing: true };
  if (result.error) return { failure: reasonOf(result.error) };

  const errors = errorsOf(result.stderr).map((text) => text.replace(`${url}: `, ''));
  if (result.status === 0) {
    return {
      report: {
        ...parseLog(result.stderr),
        tags: parseTags(result.output[3] ?? ''),
        damage: errors[0],
      },
    };
  }
  const plain = PLAIN_ERRORS.find(([pattern]) => errors.some((text) => pattern.test(text)))?.[1];
  return {
    failure: plain ?? errors[0] ?? `it ended with ${result.signal ?? `status ${result.status}`}`,
  };
}
