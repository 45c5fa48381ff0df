// A rhythm is a pure function from a span of time to the events in it.
//
// The law that every rhythm keeps: cutting a span in two only cuts the `part`s of its events.
import { formatCount } from '../../graph/index.js';
import { mistake, type Place } from './place.js';
import { barOf, earlier, numberOf, ONE, type Span, type Time } from './time.js';

/** What an event holds. */
export interface Step {
  readonly value: string | number;
  /** Where it was written, and then the places of the arguments that have shaped it. */
  readonly places: readonly Place[];
  /** Whether the value is a MIDI number for good, which `scale` must not take for a degree. */
  readonly isPitch?: boolean;
  /** What `set` has given it. */
  readonly fields?: Readonly<Record<string, string | number>>;
  /** What plays it. Rhythms only carry this along. */
  readonly sound?: { readonly isPitched: boolean };
}

export interface Event {
  /** When it starts and ends. */
  readonly whole: Span;
  /** The piece of `whole` that was asked for. Only the piece that holds the start makes a note. */
  readonly part: Span;
  readonly step: Step;
}

/** What one question to a rhythm carries down to all of its parts. */
export interface Query {
  readonly seed: number;
  /** How much work it may still do, in spans and events. */
  budget: number;
}

export interface Rhythm {
  readonly eventsIn: (span: Span, query: Query) => readonly Event[];
  /** Each value and sound that it can give, so that they are checked before any is due. */
  readonly steps: readonly Step[];
  /** An estimate from above of its events in a bar. */
  readonly density: number;
  /** Set where it is only ever this one step, so that it need not be asked. */
  readonly constant?: Step;
}

/** What is known of a rhythm without asking it. */
export type Outline = Pick<Rhythm, 'steps' | 'density'>;

export const MOST_EVENTS_IN_A_BAR = 10_000;

/** Enough for the fullest bar to pass through a long chain of methods, and about a second's work. */
export const BUDGET = 100 * MOST_EVENTS_IN_A_BAR;

/** Thrown through a rhythm that has used up its query's budget. */
export class TooDense extends Error {}

export function spend(query: Query, work: number): void {
  query.budget -= work;
  if (!(query.budget >= 0)) throw new TooDense();
}

export function rhythm({ eventsIn, steps, density }: Rhythm): Rhythm {
  return {
    steps,
    density,
    eventsIn(span, query) {
      const events = eventsIn(span, query);
      spend(query, 1 + events.length);
      return events;
    },
  };
}

/** The events that `each` gives for the piece of `span` in each bar. */
export function barByBar(
  span: Span,
  query: Query,
  each: (piece: Span, bar: Time) => readonly Event[],
): readonly Event[] {
  let bar = barOf(span.from);
  let next = bar.add(ONE);
  if (span.to.lte(next)) return each(span, bar);

  // Paid in advance, so that a billion bars are refused at once.
  spend(query, 4 * numberOf(span.to.sub(bar)));
  const events: Event[] = [];
  for (let { from } = span; from.lt(span.to); from = bar = next, next = next.add(ONE)) {
    for (const event of each({ from, to: earlier(next, span.to) }, bar)) events.push(event);
  }
  return events;
}

/** The first step for each value and sound. */
export function distinct(steps: Iterable<Step>): Step[] {
  const kept: Step[] = [];
  const seen = new Map<object | undefined, Set<string>>();
  for (const step of steps) {
    if (!seen.has(step.sound)) seen.set(step.sound, new Set());
    const values = seen.get(step.sound)!;
    const key = `${step.isPitch} ${step.value}`;
    if (values.has(key)) continue;
    values.add(key);
    if (kept.push(step) > MOST_EVENTS_IN_A_BAR) throw tooManyValues(step.places[0]);
  }
  return kept;
}

export function tooManyValues(place: Place): RangeError {
  return mistake(place, `a pattern has at most ${formatCount(MOST_EVENTS_IN_A_BAR)} values`);
}

export const SILENCE: Rhythm = { eventsIn: () => [], steps: [], density: 0 };

/** `step` once in each bar. */
export function steady(step: Step): Rhythm {
  const eventsIn = (span: Span, query: Query): readonly Event[] =>
    barByBar(span, query, (part, bar) => [{ whole: { from: bar, to: bar.add(ONE) }, part, step }]);
  return { ...rhythm({ steps: [step], density: 1, eventsIn }), constant: step };
}

/** A number that was written in no text. */
export function fixed(value: number): Rhythm {
  return steady({ value, places: [] });
}

/** The same events with other steps. `change` meets every value at once, so it can refuse one. */
export function mapSteps(source: Rhythm, change: (step: Step) => Step): Rhythm {
  return rhythm({
    steps: distinct(source.steps.map(change)),
    density: source.density,
    eventsIn: (span, query) =>
      source.eventsIn(span, query).map(({ whole, part, step }) => ({
        whole,
        part,
        step: change(step),
      })),
  });
}

/** `step`, noting that `argument` has shaped it. */
export function shapedBy(step: Step, argument: Step): Step {
  if (argument.places.length === 0) return step;
  return { ...step, places: [...step.places, ...argument.places] };
}

/** The same rhythm, for two branches to read: it answers a repeated question from memory. */
export function shared(source: Rhythm): Rhythm {
  let last: { span: Span; query: Query; events: readonly Event[] } | undefined;
  return {
    ...source,
    eventsIn(span, query) {
      if (last?.query === query && last.span.from.equals(span.from)) {
        if (last.span.to.equals(span.to)) return last.events;
      }
      last = { span, query, events: source.eventsIn(span, query) };
      return last.events;
    },
  };
}
