// Dynamics share one gain across channels, so that a sound stays where it is between the speakers.
import { defineNode, downmix, splitChannels, type Param, type Signal } from '../../graph/index.js';
import { spoiltBy } from '../common/non-finite.js';

const louder = defineNode('loudest', { audio: ['a', 'b'] }, (_, { a, b }) =>
  spoiltBy(a.abs().max(b.abs()), a.add(b)),
);

/** One channel whose magnitude is, on each frame, that of the loudest. */
export function loudest(s: Signal): Signal {
  return splitChannels(s).reduce((a, b) => louder(a, b));
}

/** One value for all channels. */
export function linked(param: Param): Param {
  return typeof param === 'number' ? param : downmix(param);
}
