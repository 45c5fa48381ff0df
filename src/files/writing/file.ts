import { absolutePathOf, withExtension } from '../paths.js';
import { cannotSave } from '../system-errors.js';
import { encodeWav } from '../wav/write.js';
import { pump, type WriteOptions } from './pump.js';
import { startDraft } from './replace.js';
import type { AudioBlocks, EncodeStep, WavOptions } from './writer.js';

/**
 * Writes an encoding to a file. Whatever is there already stays whole until the new file is
 * complete, and for good if `overwrite` is false.
 */
export async function writeFile(
  name: string,
  steps: Iterable<EncodeStep>,
  frames: number,
  options: WriteOptions & { overwrite?: boolean },
): Promise<void> {
  function explain(cause: unknown): never {
    throw cannotSave(name, cause);
  }

  options.signal?.throwIfAborted();
  const draft = await startDraft(absolutePathOf(name), options).catch(explain);
  try {
    const header = await pump(steps, frames, options, (bytes) => draft.write(bytes).catch(explain));
    await draft.commit(header).catch(explain);
  } catch (error) {
    await draft.discard();
    throw error;
  }
  options.onProgress?.(1);
}

/** Resolves to the file's name, which has `.wav` added unless it ends so. */
export async function writeWavFile(
  path: string | URL,
  audio: AudioBlocks,
  options: WavOptions & WriteOptions = {},
): Promise<string> {
  const name = withExtension(path, '.wav');
  await writeFile(name, encodeWav(audio, options), audio.frames, options);
  return name;
}
