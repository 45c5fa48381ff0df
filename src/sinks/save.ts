import { checkOne, checkOptions, is } from '../../graph/index.js';
import { fileNameOf, isPath } from '../files/paths.js';
import { EXTENSIONS, isBitrate, kindOfName, loadWriter } from '../files/writing/kinds.js';
import type { WriteOptions } from '../files/writing/pump.js';
import type { ByteWritable } from '../files/writing/stream.js';
import type { WavOptions } from '../files/writing/writer.js';
import type { SinkOptions, Sound } from './sound.js';
import { onThreads, type ThreadOptions } from './threads.js';
import { audioOf, refuseMistypedTags, WAV_OPTIONS } from './wav-options.js';

export interface SaveOptions
  extends SinkOptions, WavOptions, Omit<WriteOptions, 'threads'>, ThreadOptions {}

export interface SaveAsOptions extends SaveOptions {
  /** In kbit/s, in place of `format`: 192 for MP3, 160 for Vorbis and 96 for Opus by default. */
  bitrate?: number;
}

const SAVE_OPTIONS = {
  ...WAV_OPTIONS,
  threads: is.integer({ min: 1 }).optional,
  onProgress: is.fn<(fraction: number) => void>().optional,
  signal: is.kind<AbortSignal>('an AbortSignal', (signal) => signal instanceof AbortSignal)
    .optional,
};

const SAVE_AS_OPTIONS = {
  ...SAVE_OPTIONS,
  format: SAVE_OPTIONS.format.optional,
  bitrate: isBitrate.optional,
};

const isWritable = is.kind<ByteWritable>('a writable stream', (stream) =>
  ['write', 'end', 'on', 'off'].every((method) => typeof Object(stream)[method] === 'function'),
);

/**
 * Streams a sound to a WAV file, and resolves to the file's name, which has `.wav` added unless it
 * ends so. A file that is already there stays whole until the new one is complete.
 *
 * @example
 * await save(sinosc(0.5, 440), 'tone', { duration: 1, format: 'int24' }); // 'tone.wav'
 */
export async function save(s: Sound, path: string | URL, options?: SaveOptions): Promise<string> {
  checkOne('save', 'path', path, isPath);
  const checked = checkOptions('save', options, SAVE_OPTIONS);
  refuseMistypedTags('save', checked.tags);
  const audio = audioOf('save', s, checked, onThreads(checked));
  const { writeWavFile } = await import('../files/writing/file.js');
  return writeWavFile(path, audio, checked);
}

/**
 * Streams a sound to a file of exactly that name, in the format of its extension: `.wav`, `.flac`,
 * `.mp3`, `.ogg` (Vorbis) or `.opus`. It resolves to the name. A sample rate or a bitrate that the
 * format lacks becomes the nearest that it has, with a notice. A file that is already there stays
 * whole until the new one is complete.
 *
 * @example
 * const tone = sinosc(0.5, 440).trim(0, 1);
 * await saveAs(tone, 'tone.flac', { format: 'int24' });
 * await saveAs(tone, 'tone.mp3', { bitrate: 128, tags: { title: 'Concert pitch' } });
 */
export async function saveAs(
  s: Sound,
  path: string | URL,
  options?: SaveAsOptions,
): Promise<string> {
  const name = fileNameOf(checkOne('saveAs', 'path', path, isPath));
  const kind = kindOfName(name);
  if (!kind) throw new RangeError(`saveAs: path must end in ${EXTENSIONS}, and "${name}" does not`);
  const checked = checkOptions('saveAs', options, SAVE_AS_OPTIONS);
  refuseMistypedTags('saveAs', checked.tags);
  const { encode } = await import('./encode.js');
  const { writeFile } = await import('../files/writing/file.js');
  const { steps, frames } = await encode('saveAs', s, await loadWriter(kind), checked);
  await writeFile(name, steps, frames, checked);
  return name;
}

/**
 * Writes the same bytes as `save` to a stream, with backpressure and without seeking. As with
 * `pipeline`, the stream is ended afterwards, unless it is standard output.
 *
 * @example
 * const { createWriteStream } = await import('node:fs');
 * await saveToStream(sinosc(0.5, 440), createWriteStream('tone.wav'), { duration: 1 });
 */
export async function saveToStream(
  s: Sound,
  writable: ByteWritable,
  options?: SaveOptions,
): Promise<void> {
  checkOne('saveToStream', 'writable', writable, isWritable);
  const checked = checkOptions('saveToStream', options, SAVE_OPTIONS);
  refuseMistypedTags('saveToStream', checked.tags);
  const audio = audioOf('saveToStream', s, checked, onThreads(checked));
  const { writeWavStream } = await import('../files/writing/stream.js');
  return writeWavStream(writable, audio, checked);
}
