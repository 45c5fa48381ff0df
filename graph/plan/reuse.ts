// Finds how far one instance of a signal can stand in for another, whose origin differs by part of a
// frame: as far as every start and end inside it is on a whole frame.
import { blockType } from '../build/block.js';
import { inputSignals, type ScoreNode, type Signal } from '../signal.js';
import { toExactFrames, toFrames } from '../time.js';
import { COUNTS_IN_BEATS, NEEDS_CALLER, TRAIT } from '../traits.js';
import { walk } from '../walk.js';
import type { Reuse } from './plan.js';

/** These give other samples at another moment of the sink's time. */
const OF_THE_MOMENT = TRAIT.control | TRAIT.present;

export class ReuseFinder {
  readonly #wholeFrames = new WeakMap<Signal, number>();
  /** Those that must compute all that comes before a frame, at some depth. */
  readonly #withMemory = new WeakSet<Signal>();

  /** @param hasFixedTempo Whether beats fall on the same frames in every instance. */
  constructor(
    private readonly sampleRate: number,
    private readonly hasFixedTempo: boolean,
  ) {}

  /** @param isSeekable Whether what shares its clock is. A limiter's is, though what it reads is not. */
  reuseOf(root: Signal, isSeekable: boolean): Reuse | undefined {
    if (root.traits & (OF_THE_MOMENT | (this.hasFixedTempo ? 0 : COUNTS_IN_BEATS))) {
      return undefined;
    }
    const known = this.#wholeFrames;
    const enter = (signal: Signal): readonly Signal[] | undefined =>
      known.has(signal) ? undefined : inputSignals(signal);
    walk([root], enter, (signal) => {
      known.set(signal, Math.min(this.#firstBetween(signal.duration), this.#inside(signal)));
      if (this.#hasMemory(signal)) this.#withMemory.add(signal);
    });
    if (isSeekable && !this.#withMemory.has(root)) return undefined;
    return { wholeFrames: known.get(root)!, callsBack: (root.traits & NEEDS_CALLER) !== 0 };
  }

  #hasMemory(signal: Signal): boolean {
    const { node } = signal;
    if (node.kind === 'kernel' && node.kernel.cells.length + node.kernel.lines.length > 0) {
      return true;
    }
    if (node.kind === 'block' && !blockType(node.type).seekable) return true;
    return (
      node.kind === 'previous' || inputSignals(signal).some((input) => this.#withMemory.has(input))
    );
  }

  /** The frame before a time that lies between two frames, or else `Infinity`. */
  #firstBetween(seconds: number): number {
    const frames = toExactFrames(seconds, this.sampleRate);
    return frames === Math.floor(frames) ? Infinity : Math.floor(frames);
  }

  #inside(signal: Signal): number {
    const { node, traits } = signal;
    if (traits & COUNTS_IN_BEATS) return 0;
    if (node.kind === 'score') return this.#insideScore(node);
    const least = inputSignals(signal).reduce(
      (least, input) => Math.min(least, this.#wholeFrames.get(input)!),
      Infinity,
    );
    if (node.kind !== 'block') return least;
    const lookAhead = blockType(node.type).lookAheadFrames?.(node.settings, this.sampleRate);
    return lookAhead === undefined ? Infinity : least - lookAhead;
  }

  #insideScore({ events, lazyEvents, repeat }: ScoreNode): number {
    let least = lazyEvents ? 0 : this.#firstBetween(repeat?.period ?? 0);
    for (const { time, signal } of events) {
      const inner = toFrames(time, this.sampleRate) + this.#wholeFrames.get(signal)!;
      least = Math.min(least, inner, time < 0 ? Infinity : this.#firstBetween(time));
    }
    return least;
  }
}
