// The two operators of the notation that make new values. Each first tells `count` how many.
import { times } from '../../graph/index.js';
import { fill, meet, series, vary } from './combine.js';
import { amountOf, checkSteps, WHOLE } from './numbers.js';
import { mistake } from './place.js';
import { distinct, SILENCE, steady, type Rhythm, type Step } from './rhythm.js';
import { ONE } from './time.js';

/** Twice the longest name of a file. There may be a copy for each of thousands of values. */
const MOST_JOINED_CHARACTERS = 512;

/** `bd:2` is one word, and either side may be a rhythm. */
export function joined(left: Rhythm, right: Rhythm, count: (values: number) => void): Rhythm {
  count(left.steps.length * right.steps.length);
  const join = (step: Step, others: readonly Step[]): Step[] =>
    others.map((other) => {
      const value = `${step.value}:${other.value}`;
      if (value.length <= MOST_JOINED_CHARACTERS) {
        return { value, places: [...step.places, ...other.places] };
      }
      throw mistake(other.places[0], `":" joins at most ${MOST_JOINED_CHARACTERS} characters`);
    });
  return meet(left, right, join, distinct(left.steps.flatMap((step) => join(step, right.steps))));
}

function run(first: Step, last: Step): Rhythm {
  const distance = amountOf(last) - amountOf(first);
  return series(
    times(Math.abs(distance) + 1, (index) => ({
      rhythm: steady({ ...first, value: amountOf(first) + Math.sign(distance) * index }),
      weight: ONE,
    })),
  );
}

/** `0 .. 3` is `[0 1 2 3]`. */
export function range(firsts: Rhythm, lasts: Rhythm, count: (values: number) => void): Rhythm {
  const ends = [firsts, lasts].flatMap((end) => checkSteps('each end of ".."', end, WHOLE).steps);
  if (firsts.steps.length === 0 || lasts.steps.length === 0) return SILENCE;
  const lowest = ends.reduce((least, end) => Math.min(least, amountOf(end)), Infinity);
  const width = ends.reduce((most, end) => Math.max(most, amountOf(end) - lowest + 1), 0);
  count(width * firsts.steps.length * lasts.steps.length);

  const outline = {
    steps: times(width, (index) => ({ ...ends[0], value: lowest + index })),
    density: width * firsts.density * Math.max(1, lasts.density),
  };
  const runs = new Map(
    firsts.steps.map((first) => [first.value, vary(lasts, (last) => run(first, last), outline)]),
  );
  return fill(firsts, ({ value }) => runs.get(value)!, outline);
}
