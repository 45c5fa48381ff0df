import { resolve } from 'node:path';
import { withExtension } from '../paths.js';
import { codeOf, writingReasonOf } from '../system-errors.js';
import { encodeWav, type AudioBlocks } from '../wav/encode.js';
import { pump, type WriteOptions } from './pump.js';
import { startDraft } from './replace.js';

/**
 * Writes a WAV file, and resolves to its name, which has `.wav` added unless it ends so. Whatever
 * is there already stays whole until the new file is complete.
 */
export async function writeWavFile(
  path: string | URL,
  audio: AudioBlocks,
  options: WriteOptions = {},
): Promise<string> {
  const name = withExtension(path, '.wav');

  function explain(cause: unknown): never {
    const error = new Error(`Cannot save "${name}": ${writingReasonOf(cause)}`, { cause });
    throw Object.assign(error, { code: codeOf(cause) });
  }

  options.signal?.throwIfAborted();
  const steps = encodeWav(audio, options);
  const draft = await startDraft(resolve(name)).catch(explain);
  try {
    await pump(steps, audio.frames, options, (bytes) => draft.write(bytes).catch(explain));
    await draft.commit().catch(explain);
  } catch (error) {
    await draft.discard();
    throw error;
  }
  options.onProgress?.(1);
  return name;
}
