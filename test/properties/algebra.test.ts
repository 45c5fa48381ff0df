import fc from 'fast-check';
import { describe, expect } from 'vitest';
import * as w from 'wavegraph';
import { arbGraph, arbParam } from 'wavegraph/testing';
import { copyOf, expectClose, law, ROUNDING } from '../support/laws.js';

const graph = arbGraph({ maxSteps: 4 });
const monoGraph = arbGraph({ maxSteps: 4, maxChannels: 1 });
const factor = fc.integer({ min: -40, max: 40 }).map((tenths) => tenths / 10);
const frames = fc.nat(2000);

/** A note's start and length are rounded apart, so in a longer mix it may outlast its duration by a frame. */
const padded = (s) => w.mix(s, w.silence(s.duration + 0.001));

/** Skips a length of a whole number of frames and a half, which rounds by the last bit of a sum. */
const skipTies = (s, sampleRate: number) =>
  fc.pre(Math.abs(((s.duration * sampleRate) % 1) - 0.5) > 1e-6);

/** Sample by sample, with mono spread over the channels, and silence after a signal's end. */
function pointwise(length: number, inputs: Float32Array[][], formula) {
  return Array.from({ length: Math.max(...inputs.map((input) => input.length)) }, (_, channel) =>
    new Float32Array(length).map((_, frame) =>
      formula(...inputs.map((input) => (input[channel] ?? input[0])[frame] ?? 0)),
    ),
  );
}

describe('arithmetic', () => {
  law('mix adds what each part gives alone', [graph, graph], ({ hear }, ...parts) => {
    const [a, b] = parts.map(padded);
    const [x, y] = [hear(a), hear(b)];
    const sum = pointwise(Math.max(x[0].length, y[0].length), [x, y], (p, q) => p + q);
    expectClose(hear(w.mix(a, b)), sum, ROUNDING);
  });

  law('mul multiplies what each part gives alone', [graph, graph], ({ hear }, a, b) => {
    const [x, y] = [hear(a), hear(b)];
    const product = pointwise(Math.min(x[0].length, y[0].length), [x, y], (p, q) => p * q);
    expectClose(hear(w.mul(a, b)), product, ROUNDING);
  });

  law('mix commutes', [graph, graph], ({ same }, a, b) => same(w.mix(a, b), w.mix(b, a), ROUNDING));

  law('mix associates', [graph, graph, graph], ({ same }, a, b, c) =>
    same(w.mix(w.mix(a, b), c), w.mix(a, w.mix(b, c)), ROUNDING),
  );

  law('gains compose', [graph, factor, factor], ({ hear, same }, s, g, h) => {
    same(s.gain(g).gain(h), s.gain(g * h), ROUNDING);
    const scaled = hear(s).map((samples) => samples.map((sample) => sample * g * h));
    expectClose(hear(s.gain(g).gain(w.konst(h))), scaled, ROUNDING);
  });

  law('gain distributes over mix', [graph, graph, arbParam()], ({ same }, a, b, g) =>
    same(
      w.mix(padded(a), padded(b)).gain(g),
      w.mix(padded(a).gain(g), padded(b).gain(g)),
      ROUNDING,
    ),
  );

  law('fanout equals duplication', [graph, frames], ({ same, sampleRate }, s, shift) => {
    const use = (a, b, c) => w.mix(a.tanh(), b.lpf(500), c.timeshift(shift / sampleRate));
    same(use(s, s, s), use(s, copyOf(s), copyOf(s)), ROUNDING);
  });
});

describe('time', () => {
  law('timeshift moves every sample', [graph, frames], ({ hear, sampleRate }, s, shift) => {
    skipTies(s, sampleRate);
    const moved = hear(s.timeshift(shift / sampleRate));
    const expected = hear(s).map((samples) =>
      Float32Array.from([...Array(shift).fill(0), ...samples]),
    );
    expectClose(moved, expected, ROUNDING);
  });

  law('trim gives a slice, from any start', [graph, fc.nat(50)], (lab, s, percent) => {
    const start = (percent / 100) * s.duration;
    const skipped = Math.round(start * lab.sampleRate);
    const count = Math.round((s.duration - start) * lab.sampleRate) - 1;
    expectClose(
      lab.hear(s.trim(start)).map((samples) => samples.subarray(0, count)),
      lab.hear(s).map((samples) => samples.subarray(skipped, skipped + count)),
      ROUNDING,
    );
  });

  law('append undoes trim', [graph, fc.nat(100)], ({ same, sampleRate }, s, percent) => {
    skipTies(s, sampleRate);
    const cut = Math.floor((percent / 100) * s.duration * sampleRate) / sampleRate;
    same(w.append(s.trim(0, cut), s.trim(cut)), s, ROUNDING);
  });

  law('trim undoes append', [graph, graph], ({ same, sampleRate }, first, second) => {
    skipTies(second, sampleRate);
    const join = Math.floor(first.duration * sampleRate - 0.5) / sampleRate;
    const [a, b] = [first.trim(0, join).stereo(), second.stereo()];
    same(w.append(a, b).trim(0, join), a, ROUNDING);
    same(w.append(a, b).trim(join), b, ROUNDING);
  });

  law('reverse undoes itself', [graph], ({ same }, s) => same(s.reverse().reverse(), s));
});

describe('durations', () => {
  law('sums last as the longest, and products as the shortest', [graph, graph], (_, a, b) => {
    const [shortest, longest] = [a.duration, b.duration].sort((x, y) => x - y);
    for (const join of [w.mix, w.add, w.sub]) expect(join(a, b).duration).toBe(longest);
    for (const joined of [a.mul(b), a.div(b), w.map(Math.max, a, b)]) {
      expect(joined.duration).toBe(shortest);
    }
    expect(w.append(a, b).duration).toBe(a.duration + b.duration);
  });

  law('a number or a Param shortens nothing', [graph, factor, arbParam()], (_, s, x, p) => {
    for (const kept of [s.add(x), s.mul(x), s.gain(p), s.lowpass({ cutoff: w.konst(1).gain(p) })]) {
      expect(kept.duration).toBe(s.duration);
    }
    expect(w.sinosc(1, s).duration).toBe(Infinity);
    expect(w.sinosc(s, p).duration).toBe(s.duration);
  });

  law(
    'a Param holds the value that it reached',
    [factor, frames, factor],
    (lab, from, count, to) => {
      const ramp = w.line(from, count / lab.sampleRate, to);
      const [held] = lab.hear(w.constant((count + 600) / lab.sampleRate, 1, 1).gain(ramp));
      expectClose([held.subarray(count)], [new Float32Array(600).fill(to)]);
    },
  );

  law('a duration d gives round(d·rate) frames', [graph], ({ hear, sampleRate }, s) => {
    expect(Math.abs(hear(s)[0].length - s.duration * sampleRate)).toBeLessThan(0.5 + 1e-6);
  });

  const RINGING = {
    delay: (s, options) => w.delay(s, 0.01, options),
    delayReverb: (s, options) => w.delayReverb(s, options),
    reverb: (s, options) => w.reverb(s, options),
    comb: (s, options) => w.comb(s, 220, options),
    convolve: (s, options) => w.convolve(s, [1, 0.5], options),
  };
  const ringing = fc.constantFrom(...Object.keys(RINGING));
  law('tail sets the length, and no sample', [graph, ringing, fc.nat(20)], (lab, s, name, ms) => {
    const [whole, cut] = [RINGING[name](s), RINGING[name](s, { tail: ms / 1000 })];
    expect(whole.duration).toBeGreaterThan(s.duration);
    expect(cut.duration).toBe(s.duration + ms / 1000);
    const both = Math.min(whole.duration, cut.duration);
    lab.same(cut.trim(0, both), whole.trim(0, both), ROUNDING);
  });
});

describe('stereo', () => {
  const position = arbParam({ min: -1, max: 1 });
  law('equal-power pan keeps power', [monoGraph, position], ({ hear }, s, p) => {
    const [left, right] = hear(s.pan(p));
    const size = left.map((sample, frame) => Math.hypot(sample, right[frame]));
    expectClose([size], [hear(s)[0].map(Math.abs)], ROUNDING);
  });

  law('linear pan keeps the sum', [monoGraph, position], ({ same }, s, p) =>
    same(s.pan(p, { law: 'linear' }).mono().gain(2), s, ROUNDING),
  );

  law('crossfeed(1) swaps, and twice is the identity', [monoGraph, monoGraph], ({ same }, l, r) => {
    same(w.stereo(l, r).crossfeed(1), w.stereo(r, l), ROUNDING);
    same(w.stereo(l, r).crossfeed(1).crossfeed(1), w.stereo(l, r), ROUNDING);
  });
});

const DRY = {
  delayReverb: (s, mix) => w.delayReverb(s, { mix, tail: 0 }),
  reverb: (s, mix) => w.reverb(s, { mix, tail: 0 }),
  convolve: (s, mix) => w.convolve(s, [0.5, 0.25], { mix, tail: 0 }),
  chorus: (s, mix) => w.chorus(s, { mix }),
  flanger: (s, mix) => w.flanger(s, { mix }),
  phaser: (s, mix) => w.phaser(s, { mix }),
};
describe.each(Object.entries(DRY))('%s', (_, effect) => {
  const dry = fc.constantFrom(0, w.konst(0));
  const holds = ({ same }, s, mix) => same(effect(s.stereo(), mix), s.stereo(), ROUNDING);
  law('with a dry mix is the identity', [graph, dry], holds, 6);
});
