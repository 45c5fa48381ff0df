// Ways to move a rhythm's events in time. Their numbers are rhythms too, already checked.
import { eventsThrough, fill, meet, switchEachBar, vary, varyNow } from './combine.js';
import { amountOf, largest } from './numbers.js';
import {
  barByBar,
  rhythm,
  shapedBy,
  SILENCE,
  spend,
  steady,
  type Event,
  type Query,
  type Rhythm,
  type Step,
} from './rhythm.js';
import { fractionOf, modulo, moved, numberOf, ONE, overlap, type Span, type Time } from './time.js';

const timeOf = (step: Step): Time => fractionOf(amountOf(step));

/** `factor` times as fast. A factor of 0 is silence. */
export function faster(source: Rhythm, factor: Time): Rhythm {
  if (factor.n === 0n) return SILENCE;
  if (factor.equals(ONE)) return source;
  const inward = (time: Time): Time => time.mul(factor);
  const outward = (time: Time): Time => time.div(factor);
  return rhythm({
    steps: source.steps,
    density: source.density * numberOf(factor),
    eventsIn: (span, query) => eventsThrough(source, span, query, inward, outward),
  });
}

export function slower(source: Rhythm, factor: Time): Rhythm {
  return factor.n === 0n ? SILENCE : faster(source, factor.inverse());
}

export function delayed(source: Rhythm, bars: Time): Rhythm {
  if (bars.n === 0n) return source;
  const inward = (time: Time): Time => time.sub(bars);
  const outward = (time: Time): Time => time.add(bars);
  return rhythm({
    ...source,
    eventsIn: (span, query) => eventsThrough(source, span, query, inward, outward),
  });
}

export function fast(source: Rhythm, factors: Rhythm): Rhythm {
  const density = source.density * largest(factors);
  return vary(factors, (factor) => faster(source, timeOf(factor)), { ...source, density });
}

export function slow(source: Rhythm, factors: Rhythm): Rhythm {
  const density = source.density * largest(factors, (factor) => factor && 1 / factor);
  return vary(factors, (factor) => slower(source, timeOf(factor)), { ...source, density });
}

export function late(source: Rhythm, bars: Rhythm): Rhythm {
  return vary(bars, (shift) => delayed(source, timeOf(shift)), source);
}

export function early(source: Rhythm, bars: Rhythm): Rhythm {
  return vary(bars, (shift) => delayed(source, timeOf(shift).neg()), source);
}

/** Each bar backwards. */
export function rev(source: Rhythm): Rhythm {
  return rhythm({
    ...source,
    eventsIn: (span, query) =>
      barByBar(span, query, (piece, bar) => {
        const axis = bar.add(bar).add(ONE);
        const mirror = ({ from, to }: Span): Span => ({ from: axis.sub(to), to: axis.sub(from) });
        return source
          .eventsIn(mirror(piece), query)
          .map(({ whole, part, step }) => ({ whole: mirror(whole), part: mirror(part), step }));
      }),
  });
}

/** Each bar of `source` `copies` times, in the time of one. */
export function replicate(source: Rhythm, copies: number): Rhythm {
  const count = fractionOf(copies);
  const repeated = rhythm({
    ...source,
    eventsIn: (span, query) =>
      barByBar(span, query, (piece, bar) =>
        delayed(source, bar.sub(bar.div(count).floor())).eventsIn(piece, query),
      ),
  });
  return faster(repeated, count);
}

/** Each event so many times, in its own length. */
export function ply(source: Rhythm, counts: Rhythm): Rhythm {
  const outline = { ...source, density: source.density * Math.ceil(largest(counts)) };
  const repeat = (count: Time): Rhythm =>
    fill(source, (step) => faster(steady(step), count), outline);
  return vary(counts, (count) => repeat(timeOf(count)), outline);
}

const OFF: readonly Step['value'][] = [0, 'f', 'false'];

/** The values of `source`, at the times of `timing`. */
export function struct(source: Rhythm, timing: Rhythm): Rhythm {
  const play = (mark: Step, steps: readonly Step[]): Step[] =>
    OFF.includes(mark.value) ? [] : steps.map((step) => shapedBy(step, mark));
  const struck = meet(timing, source, play, source.steps);
  return { ...struck, density: timing.density * Math.max(1, source.density) };
}

/** Bjorklund's algorithm: `n` steps, of which `k` that are spread evenly are "x". */
function spreadEvenly(k: number, n: number): string {
  let [head, heads, tail, tails] = ['x', k, '~', n - k];
  while (Math.min(heads, tails) > 1) {
    const paired = Math.min(heads, tails);
    const spare = heads > tails ? head : tail;
    [head, heads, tail, tails] = [head + tail, paired, spare, Math.abs(heads - tails)];
  }
  return head.repeat(heads) + tail.repeat(tails);
}

const HIT: Step = { value: 1, places: [] };

/**
 * A negative `k` gives the steps that −k leaves out. `offset` moves them all later. It keeps nothing
 * between queries, since a short text can ask for a million of these.
 */
function euclideanRhythm(k: number, n: number, offset: number): Rhythm {
  const count = fractionOf(n);
  const hitsIn = (piece: Span, bar: Time, query: Query): Event[] => {
    spend(query, n / 4);
    const marks = spreadEvenly(Math.min(Math.abs(k), n), n);
    const startOf = (index: number): Time => fractionOf(index).div(count).add(bar);
    const { from, to } = moved(piece, (time) => time.sub(bar).mul(count));
    const events: Event[] = [];
    for (let index = numberOf(from.floor()), end = numberOf(to.ceil()); index < end; index++) {
      if (marks[modulo(index - offset, n)] === (k < 0 ? 'x' : '~')) continue;
      const whole = { from: startOf(index), to: startOf(index + 1) };
      events.push({ whole, part: overlap(whole, piece)!, step: HIT });
    }
    return events;
  };
  return rhythm({
    steps: [HIT],
    density: n,
    eventsIn: (span, query) => barByBar(span, query, (piece, bar) => hitsIn(piece, bar, query)),
  });
}

export function euclid(source: Rhythm, hits: Rhythm, steps: Rhythm, offsets: Rhythm): Rhythm {
  const outline = { ...source, density: largest(steps) * Math.max(1, source.density) };
  const each = (numbers: Rhythm, variant: (amount: number) => Rhythm): Rhythm =>
    vary(numbers, (step) => variant(amountOf(step)), outline);
  return each(hits, (k) =>
    each(steps, (n) => each(offsets, (offset) => struct(source, euclideanRhythm(k, n, offset)))),
  );
}

/** In each of so many slices of a bar, the second half is late by a share of its own length. */
export function swing(source: Rhythm, shares: Rhythm, slices: Rhythm): Rhythm {
  const swung = (share: Time, count: Time): Rhythm => {
    const halves = count.add(count);
    const stretched = slower(source, halves);
    const inHalves = switchEachBar([stretched, delayed(stretched, share)], ({ n }) =>
      Number(n % 2n),
    );
    return faster(inHalves, halves);
  };
  const outline = { ...source, density: 2 * source.density + largest(slices) };
  const byShare = (share: Step): Rhythm =>
    vary(slices, (count) => swung(timeOf(share), timeOf(count)), outline);
  return vary(shares, byShare, outline);
}

/** `changed` in bars 0, n, 2n…, and `source` in the others. With an n of 0 it is always `source`. */
export function every(source: Rhythm, periods: Rhythm, changed: Rhythm): Rhythm {
  return varyNow(periods, (step) => {
    const period = BigInt(amountOf(step));
    return switchEachBar([source, changed], ({ n }) => Number(period > 0n && n % period === 0n));
  });
}
