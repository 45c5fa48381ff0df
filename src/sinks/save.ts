import { checkOne, checkOptions, is } from '../../graph/index.js';
import { isPath } from '../files/paths.js';
import type { WriteOptions } from '../files/writing/pump.js';
import type { ByteWritable } from '../files/writing/stream.js';
import type { SinkOptions, Sound } from './sound.js';
import { audioOf, WAV_OPTIONS } from './wav-options.js';

export interface SaveOptions extends SinkOptions, WriteOptions {}

const SAVE_OPTIONS = {
  ...WAV_OPTIONS,
  onProgress: is.fn<(fraction: number) => void>().optional,
  signal: is.kind<AbortSignal>('an AbortSignal', (signal) => signal instanceof AbortSignal)
    .optional,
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
  const audio = audioOf('save', s, checked);
  const { writeWavFile } = await import('../files/writing/file.js');
  return writeWavFile(path, audio, checked);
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
  const audio = audioOf('saveToStream', s, checked);
  const { writeWavStream } = await import('../files/writing/stream.js');
  return writeWavStream(writable, audio, checked);
}
