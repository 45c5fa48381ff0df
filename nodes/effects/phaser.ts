import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  memoize,
  times,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { dryWet } from '../common/dry-wet.js';
import { FRACTION } from '../common/rules.js';
import { LFO_RATE } from './sweep.js';

export interface PhaserOptions {
  /** How far the notches sweep, from 0 to 1. Default 0.7. */
  depth?: Param;
  /** Of the sweep, in Hz. Default 0.5. */
  rate?: Param;
  /** How many all-passes there are, up to 64. Each pair makes a notch. Default 4. */
  stages?: number;
  /** From 0 (dry) to 1 (wet). The notches are deepest at 0.5, the default. */
  mix?: Param;
}

const OPTIONS = {
  depth: FRACTION.or(0.7),
  rate: LFO_RATE.or(0.5),
  stages: is.integer({ min: 1, max: 64 }).or(4),
  mix: FRACTION.or(0.5),
};

const coefficient = defineNode('phaser', { params: ['depth', 'rate'] }, (k, { depth, rate }) =>
  k.phase(rate).sine().mul(depth.clamp(0, 1)),
);

const allPasses = memoize((stages: number) =>
  defineNode('phaser', { audio: ['s'], params: ['g', 'mix'] }, (k, { s, g, mix }) => {
    // One stage's last output is the next one's last input, so they share a cell.
    const cells = times(stages + 1, () => k.state(0));
    const last = cells.map((cell) => cell.value);
    let x = cells[0].set(s);
    for (let stage = 1; stage <= stages; stage++) {
      const fedBack = last[stage].sub(x).mul(g);
      x = cells[stage].set(fedBack.add(last[stage - 1]));
    }
    return dryWet(s, x, mix);
  }),
);

/**
 * Sweeps notches through a sound. The wet signal is x through `stages` all-passes
 * y[n] = −g·x[n] + x[n−1] + g·y[n−1], with g = depth·sin(2π·∫rate).
 *
 * @example
 * saw(110).gain(0.3).phaser({ depth: 0.9, rate: 0.3, stages: 8 });
 */
export function phaser(s: Signal, options?: PhaserOptions): Signal {
  checkOne('phaser', 's', s, is.signal);
  const { depth, rate, stages, mix } = checkOptions('phaser', options, OPTIONS);
  return allPasses(stages)(s, coefficient(depth, rate), mix);
}
