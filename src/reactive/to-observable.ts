import type { Observable } from 'rxjs';
import { checkOptions } from '../../graph/index.js';
import { CHUNK_OPTIONS, type ChunkOptions } from '../sinks/chunks.js';
import { blocksOf, renditionOf, type Sound } from '../sinks/sound.js';
import { observable } from './rxjs.js';

/** After this much work, the event loop gets a turn. */
const TURN_MILLISECONDS = 5;

/**
 * A sound as a cold RxJS observable of chunks, each with one array for each channel. They come
 * asynchronously and as fast as they can be computed. Unsubscribing stops the work.
 *
 * @example
 * const { firstValueFrom } = await import('rxjs');
 * const [samples] = await firstValueFrom(toObservable(noise(), { chunkSize: 480 }));
 */
export function toObservable(s: Sound, options?: ChunkOptions): Observable<Float32Array[]> {
  const checked = checkOptions('toObservable', options, CHUNK_OPTIONS);
  const rendition = renditionOf('toObservable', s, checked);
  return observable((subscriber) => {
    const blocks = blocksOf(rendition, checked.chunkSize);
    const work = (): void => {
      const deadline = performance.now() + TURN_MILLISECONDS;
      try {
        while (!subscriber.closed && performance.now() < deadline) {
          const { done, value } = blocks.next();
          if (done) subscriber.complete();
          else subscriber.next(value.map((samples) => samples.slice()));
        }
      } catch (error) {
        subscriber.error(error);
      }
      if (subscriber.closed) blocks.return();
      else setTimeout(work);
    };
    setTimeout(work);
  });
}
