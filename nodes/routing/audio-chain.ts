import { checkOne, is, type Signal } from '../../graph/index.js';

/** Any function from a signal to a signal, such as `reverb` or `(s) => s.lpf(800)`. */
export type Effect<Args extends unknown[] = []> = (s: Signal, ...args: Args) => Signal;

interface Link {
  readonly effect: Effect<unknown[]>;
  readonly args: readonly unknown[];
}

export const EFFECT_OR_CHAIN = is.kind<Effect<unknown[]> | AudioChain>(
  'a function from a signal to a signal, or an AudioChain',
  (value) => typeof value === 'function' || value instanceof AudioChain,
);

/**
 * Effects in series, kept to be applied to any number of signals. `new AudioChain(effect, ...args)`
 * starts with one effect, `push` adds another, and `apply(s)` runs `s` through them in order.
 *
 * @example
 * const warm = new AudioChain(lpf, 900, 2).push(tanh).push(gain, 0.3);
 * warm.apply(saw(110));
 */
export class AudioChain<First extends unknown[] = never> {
  #links: readonly Link[] = [];

  constructor(effect?: Effect<First> | AudioChain, ...args: NoInfer<First> | []) {
    if (effect !== undefined || args.length > 0) this.#add('AudioChain', effect, args);
  }

  /**
   * Adds `effect(s, ...args)` to the end, and returns this chain. Of another chain it adds the
   * effects that are in it now.
   */
  push<Args extends unknown[] = []>(
    effectOrChain: Effect<Args> | AudioChain,
    ...args: NoInfer<Args>
  ): this {
    this.#add('AudioChain.push', effectOrChain, args);
    return this;
  }

  /** The signal after every effect in turn. An empty chain returns it as it is. */
  apply(s: Signal): Signal {
    checkOne('AudioChain.apply', 's', s, is.signal);
    return this.#links.reduce((input, { effect, args }, index) => {
      const name = `what ${effect.name || `effect ${index}`} returns`;
      return checkOne('AudioChain.apply', name, effect(input, ...args), is.signal);
    }, s);
  }

  #add(caller: string, given: unknown, args: readonly unknown[]): void {
    const effect = checkOne(caller, 'effect', given, EFFECT_OR_CHAIN);
    if (effect instanceof AudioChain && args.length > 0) {
      throw new TypeError(`${caller}: a chain takes no arguments, since its effects have theirs`);
    }
    this.#links = this.#links.concat(
      effect instanceof AudioChain ? effect.#links : { effect, args },
    );
  }
}
