import {
  check,
  checkEach,
  checkOne,
  downmix,
  is,
  reshape,
  route,
  times,
  type Signal,
} from '../../graph/index.js';

/**
 * A stereo signal from a left and a right side, each of which counts as mono. With one argument, a
 * mono signal is doubled and a stereo one is returned as it is. Of more channels, both sides are the
 * mean.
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

function pick(name: string, s: Signal, channel: number): Signal {
  return s.channels === 1 ? s : route(name, [s], [{ input: 0, channel }], s.duration);
}

/**
 * The first channel. Of a mono signal, that is the signal.
 *
 * @example
 * left(saw(110).pan(-0.5));
 */
export function left(s: Signal): Signal {
  return pick('left', checkOne('left', 's', s, is.signal), 0);
}

/**
 * The second channel. Of a mono signal, it is the signal.
 *
 * @example
 * right(saw(110).pan(-0.5));
 */
export function right(s: Signal): Signal {
  return pick('right', checkOne('right', 's', s, is.signal), 1);
}

/**
 * One channel, as a mono signal.
 *
 * @param i Counted from 0.
 * @example
 * merge(saw(110), tri(220), sq(330)).channel(2);
 */
export function channel(s: Signal, i: number): Signal {
  checkOne('channel', 's', s, is.signal);
  checkOne('channel', 'i', i, is.integer({ min: 0, max: s.channels - 1 }));
  return pick('channel', s, i);
}

/**
 * `n` channels, each a copy of a mono signal. A wider signal counts as `mono` of it.
 *
 * @example
 * sinosc(0.3, 440).multiplex(6);
 */
export function multiplex(s: Signal, n: number): Signal {
  check('multiplex', { s, n }, { s: is.signal, n: is.channels });
  return reshape('multiplex', downmix(s), { channels: n });
}

/**
 * The channels of all the signals in order, given one by one or as an array, for as long as the
 * longest.
 *
 * @example
 * merge(saw(110).pan(0), sinosc(0.5, 55)); // three channels
 */
export function merge(...signalsOrArrays: (Signal | readonly Signal[])[]): Signal {
  const signals = checkEach('merge', 'signals', signalsOrArrays.flat(), is.signal);
  checkOne('merge', 'the number of signals', signals.length, is.channels);
  const picks = signals.flatMap((s, input) => times(s.channels, (channel) => ({ input, channel })));
  return route('merge', signals, picks, Math.max(...signals.map((s) => s.duration)));
}
