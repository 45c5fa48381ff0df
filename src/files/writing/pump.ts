import { withoutWorkers } from '../workers.js';
import type { EncodeStep } from './writer.js';

export interface WriteOptions {
  /** Called now and then with the share that is done, and with 1 once all is written. */
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
  /** With 1, no worker helps to encode. */
  threads?: number;
}

/** The longest that timers and other events wait for their turn, give or take one block. */
const TURN_MILLISECONDS = 10;

/**
 * Sends an encoding's parts to `write`, one at a time, while the next is being encoded. Resolves to
 * its final header, if it has one.
 */
export async function pump(
  steps: Iterable<EncodeStep>,
  totalFrames: number,
  { onProgress, signal, threads }: WriteOptions,
  write: (bytes: Uint8Array) => Promise<void>,
): Promise<Uint8Array | undefined> {
  let header: Uint8Array | undefined;
  let writing = Promise.resolve();
  let turnEnds = 0;
  for (const { bytes, finalHeader, frames } of threads === 1 ? withoutWorkers(steps) : steps) {
    header ??= finalHeader;
    if (bytes?.length) {
      await writing;
      writing = write(bytes);
      // A failure surfaces at the next await. Until then it must not count as unhandled.
      writing.catch(() => {});
    }
    if (performance.now() >= turnEnds) {
      if (frames < totalFrames) onProgress?.(frames / totalFrames);
      await new Promise((resolve) => setImmediate(resolve));
      turnEnds = performance.now() + TURN_MILLISECONDS;
    }
    signal?.throwIfAborted();
  }
  await writing;
  signal?.throwIfAborted();
  return header;
}
