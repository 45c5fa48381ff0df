import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import { interpret } from '../support/interpreter.js';
import { assertProperty } from '../support/property.js';
import { channelsOf, largestError, peakOf } from '../support/signals.js';

const RATE = 8000;
const FRAMES = 400;

/** Reads its line before writing it, near or far back, at a fixed or a moving delay. */
const echo = w.defineNode(
  'echo',
  { audio: ['x'], params: ['frames'], fixed: ['least'] },
  (k, { x, frames, least }) => {
    const line = k.delayLine(400, least);
    return line.write(
      line
        .read(frames)
        .mul(0.4)
        .add(line.at(least.add(1)).mul(0.2))
        .add(x),
    );
  },
);

/** An oscillator whose frequency follows its own output, so its phase is summed frame by frame. */
const selfModulated = w.defineNode(
  'selfModulated',
  { audio: ['x'], fixed: ['freq'] },
  (k, { x, freq }) => {
    const last = k.state(0.25);
    const wobble = k.phase(freq).sine().mul(k.time).add(k.random().mul(0.1));
    return last.set(k.phase(last.value.add(x).mul(5).add(freq)).sine().mul(0.5).add(wobble));
  },
);

/** Whole frames, so that the oracle need not know how nested times are rounded. */
const seconds = (amount) => Math.round(amount * FRAMES) / RATE;

// Each makes a signal from two earlier ones and a number from 0 to 1. None jumps on a computed input,
// or feeds back with a gain above 1, where rounding alone could tell two right answers apart.
const SOURCES = {
  sine: (n) => w.sinosc(0.5, 50 + 900 * n, { phase: n }),
  saw: (n) => w.saw(20 + 900 * n),
  sweep: (n) => w.saw(w.line(40, 0.1, 3000 * n)),
  noise: () => w.noise(0.5),
  line: (n) => w.line(-1, seconds(n), 1),
  konst: (n) => w.konst(n),
};
const EFFECTS = {
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  offset: (a, _, n) => a.add(n),
  mul: (a, b) => a.mul(b),
  gain: (a, _, n) => a.gain(n),
  shaped: (a, b) => a.gain(b),
  tanh: (a) => a.tanh(),
  exp: (a) => a.tanh().exp(),
  fm: (a, b) => w.sinosc(b, a.tanh().mul(40).add(300)),
  pm: (a, _, n) => w.sinosc(0.5, 200 * n, { pm: a.mul(0.1) }),
  lowpass: (a, _, n) => a.lowpass({ cutoff: 100 + 2000 * n }),
  lpf: (a, b) => a.lpf(b.tanh().mul(300).add(800)),
  delay: (a, _, n) => a.delay(0.03 * n),
  vibrato: (a, b) => a.delay(b.tanh().add(1).mul(0.0002), { maxDelay: 0.01 }),
  echo: (a, _, n) => echo(a, 1 + 60 * n, Math.floor(40 * n)),
  flange: (a, _, n) => echo(a, w.sinosc(3, 20).add(4 + 40 * n), Math.floor(40 * n)),
  selfModulated: (a, _, n) => selfModulated(a.tanh(), 100 + 300 * n),
  map: (a, b) => w.map((x, y) => 0.5 * x - 0.25 * y, a, b),
  pan: (a, b) => a.pan(b),
  stereo: (a, b) => w.stereo(a, b),
  cut: (a, _, n) => a.trim(0, seconds(n)),
};
const MOVES = {
  timeshift: (a, _, n) => a.timeshift(seconds(n / 2)),
  skip: (a, _, n) => a.trim(seconds(n / 2)),
  append: (a, b, n) => w.append(a.trim(0, seconds(n / 2)), b),
};
const IN_LOOPS = ['add', 'tanh', 'lowpass', 'delay', 'vibrato', 'map', 'cut', 'gain', 'stereo'];

const amount = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100);
const stepOf = (names) =>
  fc.record({ name: fc.constantFrom(...names), a: fc.nat(2), b: fc.nat(5), n: amount });
const loop = fc.record({
  name: fc.constant('feedback'),
  body: fc.array(stepOf(IN_LOOPS), { maxLength: 4 }),
});
const recipe = fc.record({
  sources: fc.array(fc.tuple(fc.constantFrom(...Object.keys(SOURCES)), amount), {
    minLength: 1,
    maxLength: 3,
  }),
  steps: fc.array(
    fc.oneof(
      { weight: 5, arbitrary: stepOf([...Object.keys(EFFECTS), ...Object.keys(MOVES)]) },
      loop,
    ),
    { maxLength: 7 },
  ),
  voices: fc.integer({ min: 1, max: 17 }),
  stagger: fc.oneof(fc.constant(0), amount),
  afterShift: fc.array(stepOf(Object.keys(EFFECTS)), { maxLength: 2 }),
  byReduce: fc.boolean(),
});

function follow(steps, start, vary) {
  const pool = [...start];
  const back = (places) => pool.at(-1 - (places % pool.length));
  for (const step of steps) {
    const input = back(0);
    if (step.name !== 'feedback') {
      pool.push((EFFECTS[step.name] ?? MOVES[step.name])(back(step.a), back(step.b), vary(step.n)));
    } else {
      pool.push(
        w.feedback(
          (previous) => follow(step.body, [input, previous], vary).tanh().gain(0.3).add(input),
          { channels: 2 },
        ),
      );
    }
  }
  return pool.at(-1);
}

/** Voices of one shape with different numbers, which all share their first source. */
function build({ sources, steps, voices, stagger, afterShift, byReduce }) {
  const shared = SOURCES[sources[0][0]](sources[0][1]);
  const all = Array.from({ length: voices }, (_, voice) => {
    const vary = (n) => (n + 0.037 * voice) % 1.001;
    const own = sources.slice(1).map(([name, n]) => SOURCES[name](vary(n)));
    const note = follow(steps, [shared, ...own], vary).timeshift(seconds((stagger * voice) / 20));
    return follow(afterShift, [note], vary);
  });
  return byReduce ? all.reduce((a, b) => a.add(b)) : w.mix(all);
}

const blockSize = fc.oneof(
  fc.constantFrom(1, 64, 256, 509, 4096),
  fc.integer({ min: 1, max: 300 }),
);
const options = { sampleRate: RATE, duration: FRAMES / RATE };

test('compiled code gives what the IR interpreter gives', () => {
  assertProperty(
    fc.property(recipe, blockSize, (parts, blockSize) => {
      const graph = build(parts);
      const expected = interpret(graph, FRAMES, RATE);
      channelsOf(graph, { ...options, blockSize }).forEach((samples, channel) => {
        // The planner regroups sums, and a few modulators in a row can magnify that rounding a hundredfold.
        expect(largestError(samples, expected[channel])).toBeLessThan(
          2e-5 * Math.max(1, peakOf(expected[channel])),
        );
      });
    }),
    80,
  );
});

test('no sample depends on the block size', () => {
  assertProperty(
    fc.property(recipe, blockSize, (parts, blockSize) => {
      const graph = build(parts);
      const expected = channelsOf(graph, options);
      channelsOf(graph, { ...options, blockSize }).forEach((samples, channel) => {
        // Only the flushing of values far below hearing happens once a block.
        expect(largestError(samples, expected[channel])).toBeLessThan(1e-12);
      });
    }),
    200,
  );
});
