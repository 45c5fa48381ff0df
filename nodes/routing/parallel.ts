import { checkOne, is, named, type Param, type Signal } from '../../graph/index.js';
import { mix } from '../arithmetic/add.js';
import { gain } from '../arithmetic/multiply.js';
import { AudioChain, EFFECT_OR_CHAIN, type Effect } from './audio-chain.js';

export type Branch = readonly [weight: Param, effectOrChain: Effect | AudioChain];

const BRANCH = is.kind<readonly unknown[]>(
  'an array of [weight, effectOrChain]',
  (value) => Array.isArray(value) && value.length === 2,
);

/**
 * Sends a signal through several effects side by side: Σ weight·effect(s), for as long as the
 * longest branch. The weights are used as given, and `s` is computed once. An empty `AudioChain` is
 * a dry branch.
 *
 * @param branches Each is `[weight, effectOrChain]`, where the weight is linear and may be a
 * signal.
 * @example
 * saw(110).parallel([0.2, (s) => s.lpf(400)], [0.1, new AudioChain(delay, 0.25).push(pan, 0.5)]);
 */
export function parallel(s: Signal, ...branches: Branch[]): Signal {
  checkOne('parallel', 's', s, is.signal);
  checkOne('parallel', 'the number of branches', branches.length, is.integer({ min: 1 }));
  const terms = branches.map((branch, index) => {
    const name = `branches[${index}]`;
    const [first, second] = checkOne('parallel', name, branch, BRANCH);
    const weight = checkOne('parallel', `the weight of ${name}`, first, is.param());
    const effect = checkOne('parallel', `the effect of ${name}`, second, EFFECT_OR_CHAIN);
    const wet = effect instanceof AudioChain ? effect.apply(s) : effect(s);
    checkOne('parallel', `what the effect of ${name} returns`, wet, is.signal);
    return { wet, weight };
  });
  return named('parallel', () => mix(terms.map(({ wet, weight }) => gain(wet, weight))));
}
