import { describe, expect, test } from 'vitest';
import { feedback, fromBuffer, konst, stereo } from 'wavegraph';
import { frequencyResponse } from '../../../src/analysis/index.js';
import { channelsOf, impulse, largestError, peakOf, samplesOf } from '../../support/signals.js';
import { hiss, RATES, signalOf, sine, toDb, TURN } from './reference.js';

const SECONDS = 0.25;

/** A low tone that starts smoothly, so that its exact value between frames is known. */
const tone = (t: number) => (t > 0 ? sine(100)(t) * (1 - Math.exp(-((t / 0.02) ** 2))) : 0);

/** A cubic errs by 3ω⁴/128, which is 1e-6 for this tone at 8 kHz. The rest is room for 32-bit delay times. */
const INTERPOLATED = 2e-5;

describe.each(RATES)('at %i Hz', (rate) => {
  const s = signalOf(rate, SECONDS, tone);
  const errorOf = (signal, at: (t: number) => number) =>
    largestError(samplesOf(signal), (frame) => at(frame / rate));
  const moving = (at: (t: number) => number) => signalOf(rate, SECONDS, at);
  const rising = (t: number) => t / SECONDS;

  /** An LFO whose rate rises from 0 to 20 Hz. Its phase is the sum over the frames before. */
  const speedingUp = moving((t) => 20 * rising(t));
  const spedUp = (t: number, cycles = 0) =>
    Math.sin(TURN * (cycles + 10 * rising(t) * (t - 1 / rate)));

  test('tremolo', () => {
    expect(errorOf(s.tremolo(), (t) => tone(t) * (1 - (0.5 * (1 - sine(5)(t))) / 2))).toBeLessThan(
      1e-6,
    );
    const swept = s.tremolo({ rate: speedingUp, strength: moving(rising) });
    // A rate that is a signal is summed in 32 bits, each frame rounding by up to 2^−32 of a cycle.
    expect(errorOf(swept, (t) => tone(t) * (1 - (rising(t) * (1 - spedUp(t))) / 2))).toBeLessThan(
      2e-5,
    );
  });

  test('vibrato', () => {
    expect(errorOf(s.vibrato(), (t) => tone(t - 0.003 * (1 + sine(5)(t))))).toBeLessThan(
      INTERPOLATED,
    );
    const modFunc = (t: number) => Math.cos(40 * t);
    const custom = s.vibrato({ strength: moving((t) => 0.004 * rising(t)), modFunc });
    expect(errorOf(custom, (t) => tone(t - 0.004 * rising(t) * (1 + modFunc(t))))).toBeLessThan(
      INTERPOLATED,
    );
  });

  test('chorus', () => {
    const voice = (t, i) => tone(t - 0.02 - 0.003 * Math.sin(TURN * (1.5 * t + i / 3)));
    expect(
      errorOf(s.chorus(), (t) => tone(t) / 2 + (voice(t, 0) + voice(t, 1) + voice(t, 2)) / 6),
    ).toBeLessThan(INTERPOLATED);
    const [delay, depth] = [(t) => 0.01 + 0.1 * t, (t) => 0.001 * rising(t)];
    const swept = s.chorus({
      voices: 2,
      rate: speedingUp,
      delay: moving(delay),
      depth: moving(depth),
      mix: moving(rising),
    });
    const wet = (t, cycles) => tone(t - delay(t) - depth(t) * spedUp(t, cycles));
    expect(
      errorOf(
        swept,
        (t) => (1 - rising(t)) * tone(t) + (rising(t) * (wet(t, 0) + wet(t, 0.5))) / 2,
      ),
    ).toBeLessThan(INTERPOLATED);
  });

  /** The continuous loop, unrolled: each trip reads from further back. */
  function tap(t: number, delay: (t: number) => number, gain: number) {
    let sum = 0;
    for (let weight = 1; Math.abs(weight) > 1e-9; weight *= gain) {
      sum += weight * tone((t -= delay(t)));
    }
    return sum;
  }

  test('flanger, right through a delay of 0', () => {
    const delay = (t) => (0.002 * (1 + sine(4)(t))) / 2;
    // Within two frames the interpolation is a parabola, which errs by ω³/16, on each of two trips.
    const tolerance = INTERPOLATED + (4 * ((TURN * 100) / rate) ** 3) / 16;
    for (const gain of [0, 0.5, -0.5]) {
      const flanged = s.flanger({ rate: 4, feedback: gain });
      expect(errorOf(flanged, (t) => (tone(t) + tap(t, delay, gain)) / 2)).toBeLessThan(tolerance);
    }
  });

  test('tapChorus, tapFlanger and phaseDistortion', () => {
    const delay = (t) => 0.004 * (1 + 0.6 * sine(3)(t));
    expect(
      errorOf(
        s.tapChorus(3, 0.6, 0.004, moving(rising)),
        (t) => tone(t) + rising(t) * tone(t - delay(t)),
      ),
    ).toBeLessThan(INTERPOLATED);
    expect(
      errorOf(
        s.tapFlanger(
          3,
          0.6,
          moving(() => 0.004),
          0.5,
          0.7,
        ),
        (t) => tone(t) + 0.7 * tap(t, delay, 0.5),
      ),
    ).toBeLessThan(INTERPOLATED);
    const bent = (t) => tone(t) + 0.8 * tone(t - Math.max(0, 0.001 + 0.002 * tone(t)));
    expect(errorOf(s.phaseDistortion(0.001, 0.002, 0.8), bent)).toBeLessThan(INTERPOLATED);
  });

  test.each([1, 4, 7])('phaser with %i stages', (stages) => {
    const x = Array.from(hiss(rate, SECONDS));
    let wet = x;
    for (let stage = 0; stage < stages; stage++) {
      let y = 0;
      wet = wet.map((now, n, all) => {
        const g = 0.7 * sine(4)(n / rate);
        return (y = -g * now + (all[n - 1] ?? 0) + g * y);
      });
    }
    const phased = fromBuffer(x, rate).phaser({ rate: 4, stages, mix: 0.25 });
    expect(largestError(samplesOf(phased), (n) => 0.75 * x[n] + 0.25 * wet[n])).toBeLessThan(1e-5);
  });

  test('a flanger at full feedback never gains more than 1/(1 − feedback), at any short delay', () => {
    const probes = Array.from({ length: 21 }, (_, i) => (i * rate) / 40);
    for (const frames of [0, 0.3, 0.5, 1, 1.3, 1.5, 1.9, 2, 2.5]) {
      for (const gain of [0.99, -0.99]) {
        const comb = impulse(8000, rate).flanger({
          depth: (2 * frames) / rate,
          rate: 0,
          feedback: gain,
          mix: 1,
        });
        const gains = frequencyResponse(samplesOf(comb), rate, probes).map((point) => point.gainDb);
        expect(Math.max(...gains)).toBeLessThan(toDb(100) + 0.01);
      }
    }
  });

  test('delayReverb repeats an impulse exactly, and rings out to −90 dB', () => {
    const echoes = samplesOf(impulse(1, rate).delayReverb());
    const period = Math.round(0.3 * rate);
    // 0.4^11 is −88 dB, and 0.4^12 is −96.
    expect(echoes.length).toBe(12 * period + 1);
    expect(
      largestError(echoes, (n) => (n === 0 ? 1 : n % period === 0 ? 0.4 ** (n / period) / 2 : 0)),
    ).toBeLessThan(1e-7);
  });

  test('delayReverb keeps an echo that comes after a long silence', () => {
    expect(
      samplesOf(impulse(1, rate).delayReverb({ delay: 2, feedback: 0.01, mix: 1 }))[2 * rate],
    ).toBeCloseTo(0.01, 8);
  });

  test('delayReverb follows a moving delay', () => {
    const delay = (t) => 0.02 + 0.005 * sine(3)(t);
    const echoed = s.delayReverb({
      delay: moving(delay),
      feedback: moving(() => 0.5),
      mix: 1,
      tail: 0,
    });
    expect(errorOf(echoed, (t) => tone(t) + 0.5 * tap(t, delay, 0.5))).toBeLessThan(INTERPOLATED);
  });

  test('delayReverb takes a delay of one frame, and of none as one', () => {
    for (const delay of [1 / rate, 0]) {
      const halving = impulse(20, rate).delayReverb({ delay, feedback: 0.5, mix: 1 });
      expect(largestError(samplesOf(halving), (n) => 0.5 ** n)).toBeLessThan(1e-7);
    }
  });
});

test('tails: unknown ones are 10 s, and the option overrides', () => {
  const s = konst(1).trim(0, 1);
  const options = [
    { feedback: 1 },
    { feedback: konst(0.1) },
    { delay: konst(0.1) },
    { feedback: 0 },
    { tail: 0 },
    { tail: 2 },
  ];
  expect(options.map((each) => s.delayReverb(each).duration)).toEqual([11, 11, 11, 1, 1, 3]);
});

test('a feedback signal is held where the echoes cannot grow', () => {
  expect(
    peakOf(samplesOf(impulse().delayReverb({ delay: 0.01, feedback: konst(50), mix: 1, tail: 1 }))),
  ).toBe(1);
  const flanged = (gain: number) => samplesOf(impulse(2000).tapFlanger(1, 0.5, 0.001, gain, 1));
  expect(flanged(7)).toEqual(flanged(0.98));
  expect(flanged(-1)).toEqual(flanged(0));
});

test.each(['chorus', 'flanger', 'phaser', 'delayReverb'])(
  '%s treats each channel alone, and a mix of 0 is exact',
  (name) => {
    const sides = [1, 2].map((seed) => fromBuffer(hiss(48_000, 0.05, 1, seed)));
    const options = { duration: 0.05 };
    const together = channelsOf(stereo(sides[0], sides[1])[name](), options);
    sides.forEach((side, i) =>
      expect(largestError(together[i], samplesOf(side[name](), options))).toBe(0),
    );
    expect(largestError(samplesOf(sides[0][name]({ mix: 0 }), options), samplesOf(sides[0]))).toBe(
      0,
    );
  },
);

test.each(['chorus', 'flanger', 'phaser', 'delayReverb', 'vibrato', 'tremolo', 'compressor'])(
  '%s can stand inside a feedback loop',
  (name) => {
    const options = { duration: 0.05 };
    const looped = samplesOf(
      feedback((y) => y[name]().gain(0.4).add(impulse())),
      options,
    );
    const previous = fromBuffer([0, ...looped]);
    expect(
      largestError(looped, samplesOf(previous[name]().gain(0.4).add(impulse()), options)),
    ).toBeLessThan(1e-6);
  },
);

test('bad arguments name the function and the argument', () => {
  const s = impulse();
  expect(() => s.tremolo({ depth: 1, strength: 1 })).toThrow(/tremolo: strength is another name/);
  expect(() => s.chorus({ voices: 0 })).toThrow(
    /chorus: voices must be a whole number from 1 to 64/,
  );
  expect(() => s.flanger({ feedback: 1 })).toThrow(/flanger: feedback must be .* to 0.99/);
  expect(() => s.delayReverb({ delay: 601 })).toThrow(/delayReverb: delay must be .* to 600/);
  expect(() => samplesOf(s.vibrato({ modFunc: () => NaN }))).toThrow(
    /vibrato: the result of modFunc must be a finite number/,
  );
});
