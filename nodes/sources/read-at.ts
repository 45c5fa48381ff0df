import { checkOne, defineNode, is, named, type Param, type Signal } from '../../graph/index.js';
import { merge } from '../stereo/channels.js';
import type { SampleSource } from './material.js';
import { readSource, sourceTables } from './source-tables.js';

const reader = defineNode(
  'readAt',
  { params: ['seconds'], fixed: ['sampleRate'], tables: ['samples'] },
  (k, { seconds, sampleRate, samples }) => readSource(samples, k.of(0), seconds.mul(sampleRate)),
);

/**
 * Reads a recording at a moving position, forwards or backwards, as a hand moves a record. Outside
 * the recording there is silence. It is endless, since a position that has ended holds its value.
 *
 * It interpolates between samples, but does not filter: above normal speed, the top of a bright
 * recording folds back. For a clean change of pitch, use `sample`.
 *
 * @param source Anything that `sample` takes. A signal is computed whole, at once: at its own `tempo`
 * or else 120, whatever the sink's.
 * @param seconds The position.
 * @example
 * const word = saw(grow(110, 1, 220)).lpf(1500).gain(0.3).trim(0, 1);
 * readAt(word, lfo(1.5, 0.2, 0.5)); // a scratch
 */
export function readAt(source: SampleSource, seconds: Param): Signal {
  checkOne('readAt', 'seconds', seconds, is.param({ unit: 'seconds' }));
  const { channels, sampleRate } = sourceTables('readAt', source);
  return named('readAt', () =>
    merge(...channels.map((table) => reader(seconds, sampleRate, table))),
  );
}
