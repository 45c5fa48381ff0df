import { checkOne, is, isLocation, Signal } from '../../graph/index.js';
import { playClip } from '../sources/play-clip.js';
import { clipOf } from '../sources/registry.js';
import { DrumHit } from './drum-hit.js';

const SOURCE = is.kind<Signal | string | URL>(
  'a path, a signal or another hit',
  (source) => source instanceof Signal || isLocation(source),
);

/**
 * A `DrumHit` from an audio file, a signal, or another hit, whose velocity it replaces. A file is
 * loaded here, so playing never waits for the disk.
 *
 * @param velocity A linear gain. Default 1.
 * @example
 * const { snare } = drumkit('Techno');
 * track([hit(snare, 0.4), rest(0.1), snare, hit(sinosc(decay(0.03), 800), 0.2)]);
 */
export function hit(source: Signal | string | URL, velocity = 1): DrumHit {
  checkOne('hit', 'source', source, SOURCE);
  checkOne('hit', 'velocity', velocity, is.number({ min: 0 }));
  if (source instanceof DrumHit) return new DrumHit(source.sound, velocity, source.sampleFile);
  if (source instanceof Signal) return new DrumHit(source, velocity);
  return new DrumHit(playClip('hit', clipOf('hit', 'source', source)), velocity, String(source));
}
