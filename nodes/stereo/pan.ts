import {
  check,
  checkOptions,
  defineNode,
  is,
  memoize,
  splitChannels,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { POSITION } from '../common/rules.js';

export interface PanOptions {
  /**
   * `'equalPower'` (the default) keeps the loudness, and `'linear'` keeps the sum of the channels.
   */
  law?: 'equalPower' | 'linear';
}

type Law = Required<PanOptions>['law'];

/** The gains that stay and that cross over, as a sound moves all the way (1) to the other side. */
function shares(law: Law, moved: Value): [stays: Value, crosses: Value] {
  const kept = moved.subFrom(1);
  return law === 'linear'
    ? [kept, moved]
    : [kept.mul(0.25).sinCycles(), moved.mul(0.25).sinCycles()];
}

const panMono = memoize((law: Law) =>
  defineNode('pan', { audio: ['s'], params: ['position'] }, (_, { s, position }) =>
    shares(law, position.clamp(-1, 1).add(1).mul(0.5)).map((share) => s.mul(share)),
  ),
);

const panStereo = memoize((law: Law) =>
  defineNode(
    'pan',
    { audio: ['left', 'right'], params: ['position'] },
    (_, { left, right, position }) => {
      const [leftStays, leftCrosses] = shares(law, position.clamp(0, 1));
      const [rightStays, rightCrosses] = shares(law, position.neg().clamp(0, 1));
      return [
        left.mul(leftStays).add(right.mul(rightCrosses)),
        right.mul(rightStays).add(left.mul(leftCrosses)),
      ];
    },
  ),
);

/**
 * Places a sound between the left (−1) and the right (1), by the formulas of Web Audio's
 * `StereoPannerNode`. Of a stereo input, part of the far channel moves to the near one.
 *
 * @example
 * saw(220).gain(0.2).pan(sinosc(1, 0.5));
 */
export function pan(s: Signal, position: Param, options?: PanOptions): Signal {
  check('pan', { s, position }, { s: is.signal, position: POSITION });
  const { law } = checkOptions('pan', options, {
    law: is.oneOf('equalPower', 'linear').or('equalPower'),
  });
  if (s.channels !== 2) return panMono(law)(s, position);
  const [left, right] = splitChannels(s);
  return panStereo(law)(left, right, position);
}
