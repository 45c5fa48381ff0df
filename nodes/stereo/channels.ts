import { check, downmix, is, reshape, route, type Signal } from '../../graph/index.js';

/**
 * A stereo signal from a left and a right side, each of which counts as mono. With one argument, a
 * mono signal is doubled and a stereo one is returned as it is.
 *
 * @example
 * stereo(sinosc(0.3, 220), sinosc(0.3, 224));
 */
export function stereo(l: Signal, r?: Signal): Signal {
  check('stereo', { l, r }, { l: is.signal, r: is.signal.optional });
  if (!r) return l.channels === 2 ? l : reshape('stereo', downmix(l), { channels: 2 });
  const picks = [0, 1].map((input) => ({ input, channel: 0 }));
  return route('stereo', [downmix(l), downmix(r)], picks, Math.max(l.duration, r.duration));
}
