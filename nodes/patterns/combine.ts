// Ways to make one rhythm of several.
import {
  barByBar,
  distinct,
  rhythm,
  shapedBy,
  SILENCE,
  spend,
  type Event,
  type Outline,
  type Query,
  type Rhythm,
  type Step,
} from './rhythm.js';
import { barOf, FINEST, moved, numberOf, overlap, ZERO, type Span, type Time } from './time.js';

/** About what it costs to move an event whose time has hundreds of digits, in plain events. */
const FINE_EVENT_WORK = 30;

/** The events of `source` in `span`, where its time is `inward` of ours, and ours `outward` of its. */
export function eventsThrough(
  source: Rhythm,
  span: Span,
  query: Query,
  inward: (time: Time) => Time,
  outward: (time: Time) => Time,
): Event[] {
  return source.eventsIn(moved(span, inward), query).map(({ whole, part, step }) => {
    if (whole.to.n > FINEST || whole.to.d > FINEST) spend(query, FINE_EVENT_WORK);
    return { whole: moved(whole, outward), part: moved(part, outward), step };
  });
}

export function stepsOfAll(rhythms: readonly Rhythm[]): Step[] {
  return distinct(rhythms.flatMap(({ steps }) => steps));
}

export function densestOf(rhythms: readonly Rhythm[]): number {
  return rhythms.reduce((most, { density }) => Math.max(most, density), 0);
}

/** All at once. */
export function stack(layers: readonly Rhythm[]): Rhythm {
  if (layers.length === 1) return layers[0];
  const sounding = layers.filter((layer) => layer !== SILENCE);
  return rhythm({
    steps: stepsOfAll(layers),
    density: layers.reduce((total, { density }) => total + density, 0),
    eventsIn: (span, query) => sounding.flatMap((layer) => layer.eventsIn(span, query)),
  });
}

/** A rhythm with its share of a sequence. */
export interface Weighted {
  readonly rhythm: Rhythm;
  readonly weight: Time;
}

export function totalWeight(items: readonly Weighted[]): Time {
  return items.reduce((total, { weight }) => total.add(weight), ZERO);
}

/** One after another in each bar. In bar n, each plays its own bar n within its share. */
export function series(items: readonly Weighted[]): Rhythm {
  if (items.length <= 1) return items[0]?.rhythm ?? SILENCE;
  const total = totalWeight(items);
  let end = ZERO;
  const slots = items.map(({ rhythm, weight }) => {
    const share = weight.div(total);
    return { rhythm, share, from: end, to: (end = end.add(share)) };
  });

  const firstEndingAfter = (position: Time): number => {
    let [low, high] = [0, slots.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (slots[middle].to.gt(position)) high = middle;
      else low = middle + 1;
    }
    return low;
  };

  return rhythm({
    steps: stepsOfAll(items.map((item) => item.rhythm)),
    density: densestOf(
      slots.map(({ rhythm, share }) => ({ ...rhythm, density: rhythm.density / numberOf(share) })),
    ),
    eventsIn: (span, query) =>
      barByBar(span, query, (piece, bar) => {
        const within = moved(piece, (time) => time.sub(bar));
        const events: Event[] = [];
        for (let index = firstEndingAfter(within.from); index < slots.length; index++) {
          const slot = slots[index];
          const asked = overlap(within, slot);
          if (!asked) break;
          spend(query, 1);
          if (slot.rhythm === SILENCE) continue;
          const start = bar.add(slot.from);
          const inward = (position: Time): Time => position.sub(slot.from).div(slot.share).add(bar);
          const outward = (time: Time): Time => time.sub(bar).mul(slot.share).add(start);
          for (const event of eventsThrough(slot.rhythm, asked, query, inward, outward)) {
            events.push(event);
          }
        }
        return events;
      }),
  });
}

/** Each for so many bars, from its own beginning, and then all again. */
export function sections(items: readonly Weighted[]): Rhythm {
  const total = totalWeight(items);
  const rhythms = items.map((item) => item.rhythm);
  return rhythm({
    steps: stepsOfAll(rhythms),
    density: densestOf(rhythms),
    eventsIn(span, query) {
      const events: Event[] = [];
      let from = barOf(span.from.div(total)).mul(total);
      for (let index = 0; from.lt(span.to); index = (index + 1) % items.length) {
        const [start, end] = [from, from.add(items[index].weight)];
        const asked = overlap(span, { from: start, to: end });
        spend(query, 1);
        from = end;
        if (!asked) continue;
        const inward = (time: Time): Time => time.sub(start);
        const outward = (time: Time): Time => time.add(start);
        for (const event of eventsThrough(rhythms[index], asked, query, inward, outward)) {
          events.push(event);
        }
      }
      return events;
    },
  });
}

/** In each bar, the one of `choices` whose index `pick` gives. */
export function switchEachBar(
  choices: readonly Rhythm[],
  pick: (bar: Time, query: Query) => number,
): Rhythm {
  return rhythm({
    steps: stepsOfAll(choices),
    density: densestOf(choices),
    eventsIn: (span, query) =>
      barByBar(span, query, (piece, bar) => choices[pick(bar, query)].eventsIn(piece, query)),
  });
}

/**
 * While `argument` has a value, the events are those of `variant` for that value. This is how any
 * number becomes a rhythm of numbers. `outline` holds for all the variants together.
 */
export function vary(argument: Rhythm, variant: (step: Step) => Rhythm, outline: Outline): Rhythm {
  if (argument.constant) return variant(argument.constant);
  const variants = new Map<Step['value'], Rhythm>();
  return rhythm({
    steps: outline.steps,
    density: outline.density + argument.density,
    eventsIn: (span, query) =>
      argument.eventsIn(span, query).flatMap(({ part, step }) => {
        if (!variants.has(step.value)) variants.set(step.value, variant(step));
        return variants
          .get(step.value)!
          .eventsIn(part, query)
          .map((event) => ({ ...event, step: shapedBy(event.step, step) }));
      }),
  });
}

/** `vary`, with every variant built now: for those that change values, or that can fail. */
export function varyNow(argument: Rhythm, variant: (step: Step) => Rhythm): Rhythm {
  const variants = new Map(argument.steps.map((step) => [step.value, variant(step)]));
  const all = [...variants.values()];
  return vary(argument, ({ value }) => variants.get(value)!, {
    steps: stepsOfAll(all),
    density: densestOf(all),
  });
}

/** Each event of `outer` is filled with one bar of the rhythm that `inner` gives for its step. */
export function fill(outer: Rhythm, inner: (step: Step) => Rhythm, outline: Outline): Rhythm {
  return rhythm({
    ...outline,
    eventsIn: (span, query) =>
      outer.eventsIn(span, query).flatMap(({ whole, part, step }) => {
        const [bar, length] = [barOf(whole.from), whole.to.sub(whole.from)];
        const inward = (time: Time): Time => time.sub(whole.from).div(length).add(bar);
        const outward = (time: Time): Time => time.sub(bar).mul(length).add(whole.from);
        return eventsThrough(inner(step), part, query, inward, outward).map((event) => ({
          ...event,
          whole: overlap(event.whole, whole)!,
        }));
      }),
  });
}

/**
 * The timing of `timing`, with the steps that `join` makes of each of its steps and of those that
 * `other` has meanwhile, which may be none. An event is cut into parts where they change.
 */
export function meet(
  timing: Rhythm,
  other: Rhythm,
  join: (step: Step, others: readonly Step[]) => readonly Step[],
  steps: readonly Step[],
): Rhythm {
  return rhythm({
    steps,
    density: timing.density,
    eventsIn: (span, query) =>
      timing.eventsIn(span, query).flatMap(({ whole, part, step }) => {
        const others = other.eventsIn(part, query);
        const edges = [part, ...others.map((event) => event.part)]
          .flatMap(({ from, to }) => [from, to])
          .sort((a, b) => a.compare(b))
          .filter((edge, index, all) => index === 0 || edge.gt(all[index - 1]));
        spend(query, (edges.length * others.length) / 16);
        return edges.slice(1).flatMap((to, index) => {
          const from = edges[index];
          const present = others.filter(({ part }) => part.from.lte(from) && part.to.gt(from));
          const joined = join(
            step,
            present.map((event) => event.step),
          );
          return joined.map((step) => ({ whole, part: { from, to }, step }));
        });
      }),
  });
}
