// From a rhythm to the notes that start in a stretch of time, given in plain numbers.
import { BoundedCache, formatCount } from '../../graph/index.js';
import { mistake } from './place.js';
import {
  BUDGET,
  MOST_EVENTS_IN_A_BAR,
  TooDense,
  type Query,
  type Rhythm,
  type Step,
} from './rhythm.js';
import { fractionOf, numberOf, ONE } from './time.js';

/** An event that starts, with its times in bars. */
export interface Onset {
  readonly start: number;
  readonly end: number;
  /** From the exact times, so that equal lengths are equal floats in every bar. */
  readonly length: number;
  readonly step: Step;
}

/** A rhythm that may be too dense is tried for so many bars as it is built, or for one budget. */
const BARS_TRIED = 16;

/** A player asks for many short spans of one bar, and a display for the bars around it. */
const BARS_KEPT = 8;

const queryWith = (seed: number): Query => ({ seed, budget: BUDGET });

export class Bars {
  readonly #cache = new BoundedCache<string, readonly Onset[]>(BARS_KEPT);

  constructor(
    private readonly caller: string,
    private readonly rhythm: Rhythm,
  ) {
    if (rhythm.density <= MOST_EVENTS_IN_A_BAR) return;
    for (let bar = 0, work = 0; bar < BARS_TRIED && work < BUDGET; bar++) {
      const query = queryWith(0);
      this.#compute(bar, query);
      work += BUDGET - query.budget;
    }
  }

  /** Each value and sound that it can give. */
  get steps(): readonly Step[] {
    return this.rhythm.steps;
  }

  /** The events that start in [from, to), in order. */
  between(from: number, to: number, seed: number): Onset[] {
    const onsets: Onset[] = [];
    for (let bar = Math.floor(from); bar < to; bar++) {
      const inBar = this.#cache.get(`${bar} ${seed}`, () => this.#compute(bar, queryWith(seed)));
      for (const onset of inBar) {
        if (onset.start >= from && onset.start < to) onsets.push(onset);
      }
    }
    return onsets;
  }

  /** The last event that starts in [0, time). */
  lastBefore(time: number, seed: number): Onset | undefined {
    if (this.rhythm.steps.length === 0) return undefined;
    for (let bar = Math.ceil(time) - 1; bar >= 0; bar--) {
      const last = this.between(bar, Math.min(time, bar + 1), seed).at(-1);
      if (last) return last;
    }
    return undefined;
  }

  #compute(bar: number, query: Query): Onset[] {
    const from = fractionOf(bar);
    try {
      const starting = this.rhythm
        .eventsIn({ from, to: from.add(ONE) }, query)
        .filter(({ whole, part }) => whole.from.equals(part.from));
      if (starting.length > MOST_EVENTS_IN_A_BAR) throw new TooDense();
      return starting
        .map(({ whole, step }) => ({
          start: numberOf(whole.from),
          end: numberOf(whole.to),
          length: numberOf(whole.to.sub(whole.from)),
          step,
        }))
        .sort((a, b) => a.start - b.start);
    } catch (error) {
      throw error instanceof TooDense ? this.#tooDense(bar) : error;
    }
  }

  #tooDense(bar: number): RangeError {
    const most = formatCount(MOST_EVENTS_IN_A_BAR);
    const message = `a bar holds at most ${most} events, and bar ${bar} is denser than that`;
    const place = this.rhythm.steps[0]?.places[0];
    return place?.source.caller === this.caller
      ? mistake(place, message)
      : new RangeError(`${this.caller}: ${message}`);
  }
}
