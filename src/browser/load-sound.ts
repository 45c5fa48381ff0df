import { checkOne, is, isLocation, type Signal } from '../../graph/index.js';
import { playSamples } from '../../nodes/sources/from-buffer.js';
import { unreadable } from '../files/layout.js';
import { decode } from './decode.js';

const SOURCE = is.kind<string | URL | Blob>(
  'a URL, a Blob or a File',
  (source) => isLocation(source) || source instanceof Blob,
);

/** A data: URL holds the whole file. */
const LONGEST_NAME = 200;

function nameOf(source: string | URL | Blob): string {
  if (source instanceof Blob) return source instanceof File ? source.name : 'a Blob';
  return String(source).slice(0, LONGEST_NAME);
}

async function bytesOf(source: string | URL | Blob): Promise<ArrayBuffer> {
  if (source instanceof Blob) return source.arrayBuffer();
  const response = await fetch(source);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.arrayBuffer();
}

/**
 * Fetches and decodes an audio file, and resolves to it as a signal, which `sample`, `hit`,
 * `convolve` and `register` also take. The format is told by content.
 *
 * WAV and AIFF give the same samples as `readSound`. The browser decodes every other format. MP3,
 * FLAC and Ogg Vorbis keep their own sample rate, and the rest, such as Opus and AAC, arrive at
 * 48,000 Hz. All keep their channel count.
 *
 * @example
 * const file = toWavBlob(saw(110).trim(0, 1).gain(0.5));
 * const sound = await loadSound(file); // or loadSound('drums/kick.wav')
 * sample(sound, { rate: 2 });
 */
export async function loadSound(source: string | URL | Blob): Promise<Signal> {
  const name = nameOf(checkOne('loadSound', 'source', source, SOURCE));
  const bytes = await bytesOf(source).catch((cause: Error) => {
    throw unreadable({ name }, cause.message, { cause });
  });
  return playSamples('loadSound', await decode(name, bytes));
}
