import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { impulse, largestError, peakOf, RATE, samplesOf } from '../support/signals.js';
import { CLICK, perform, set } from './support.js';

const FADE = 960;
const BEAT = RATE / 2;
const AT_ONCE = { fade: 0 };
const sine = (cycles: number) => Math.sin(2 * Math.PI * cycles);
const note = (freq: number) =>
  w
    .saw(freq)
    .lpf(900, 3)
    .mul(w.line(0.3, 0.4, 0));
const riff = (freq = 110) =>
  w.loop(w.track([w.hit(note(freq)), w.rest(0.15), w.hit(note(1.5 * freq)), w.rest(0.1)]));
const room = (s) => s.delayReverb({ delay: 0.1 }).reverb();
const burst = () => w.noise(w.line(0.1, 0.3, 0), { seed: 1 });

describe('a swap for the same graph changes no sample', () => {
  test.for<[string, () => w.Signal]>([
    ['sine, echo and reverb', () => room(w.sinosc(0.5, 220))],
    ['noise', () => w.noise(0.5, { color: 'pink' })],
    ['a loop of notes that overlap', () => room(riff())],
    ['a drone beside a loop', () => w.mix(w.saw(55).lpf(300), riff())],
    ['a chord of shifted notes', () => w.mix([1, 2, 3].map((k) => note(99 * k).timeshift(0.1)))],
    ['a short feedback loop', () => w.feedback((y) => w.saw(70).add(y.gain(0.7)).gain(0.5))],
    ['a pitch shift', () => w.saw(110).lpf(900).pitchShift(3).gain(0.3)],
    ['a limiter', () => room(w.saw(110)).limiter(0.5)],
    ['a convolution with a signal', () => riff().convolve(burst())],
    ['a looping sample of a signal', () => w.sample(note(200), { looping: true })],
    ['a steered sample', () => w.sample(note(200), { looping: true, rate: w.line(1, 1, 2) })],
    ['a callback', () => w.saw(110).map(Math.tanh).lpf(500)],
    ['a control', () => w.sinosc(w.control(0.5), 220)],
    ['a sound that ends', () => note(110).delayReverb({ delay: 0.05 })],
    [
      'a lazy sequence',
      () =>
        w.sequence(function* () {
          for (let i = 0; ; i++) yield { time: i / 10, signal: note(100 + i) };
        }),
    ],
  ])('%s', ([, make]) => {
    // The second swap comes in the middle of the first one's crossfade.
    const script = [set(make(), AT_ONCE), 13_001, set(make()), 300, set(make()), 20_000];
    const expected = samplesOf(make(), { duration: 33_301 / RATE });
    expect(peakOf(expected.subarray(14_000))).toBeGreaterThan(0.01);
    expect(largestError(perform(script), expected)).toBe(0);
  });

  test('while it is still fading in', () => {
    const tone = () => set(w.sinosc(1, 220), { fade: 0.1 });
    expect(perform([tone(), 500, tone(), 9000])).toEqual(perform([tone(), 500, 9000]));
  });
});

describe('an edit', () => {
  const SWAP = 10_007;

  test('of a frequency keeps the phase', () => {
    const heard = perform([set(w.sinosc(1, 220)), SWAP, set(w.sinosc(1, 230)), 9000]);
    const expected = (frame: number) => sine((220 * SWAP + 230 * (frame + FADE)) / RATE);
    expect(largestError(heard.subarray(SWAP + FADE), expected)).toBeLessThan(1e-5);
    expect(largestStep(heard)).toBeLessThan(CLICK);
  });

  test('of a frequency keeps the tail: it sounds as if the frequency had been a signal', () => {
    const patch = (freq) => room(w.sinosc(0.5, freq));
    const heard = perform([set(patch(220), AT_ONCE), SWAP, set(patch(230), AT_ONCE), 20_000]);
    const stepped = w.append(w.constant(SWAP / RATE, 1, 220), w.konst(230));
    // A frequency that is a signal is a float32, which is worth 1e-5 cycles over this time.
    expect(
      largestError(heard, samplesOf(patch(stepped), { duration: heard.length / RATE })),
    ).toBeLessThan(2e-4);
  });

  test('before a master limiter keeps the tail and the phase', () => {
    const patch = (freq) => room(w.sinosc(0.1, freq)).limiter();
    const heard = perform([set(patch(220), AT_ONCE), SWAP, set(patch(230), AT_ONCE), 20_000]);
    // The limiter has already taken in the next 10 ms, so the edit is heard after them.
    const stepped = w.append(w.constant(SWAP / RATE + 0.01, 1, 220), w.konst(230));
    const expected = samplesOf(patch(stepped), { duration: heard.length / RATE });
    expect(largestError(heard, expected)).toBeLessThan(2e-4);
  });

  test('of a level leaves no click for the echo to repeat', () => {
    const patch = (amp) => w.sinosc(amp, 220, { phase: 0.25 }).delay(0.1);
    const heard = perform([set(patch(1), AT_ONCE), 12_000, set(patch(0.1)), 12_000]);
    expect(largestStep(heard.subarray(5000))).toBeLessThan(CLICK);
    expect(peakOf(heard.subarray(18_000))).toBeCloseTo(0.1, 4);
  });

  test('that lengthens a delay keeps what is in it', () => {
    const patch = (seconds) => w.append(impulse(), w.konst(0)).delay(seconds);
    const heard = perform([set(patch(0.1), AT_ONCE), 1000, set(patch(0.2)), 12_000]);
    expect(largestError(heard, (frame) => (frame === 9600 ? 1 : 0))).toBe(0);
  });

  test('that adds a node keeps the state of the others', () => {
    const heard = perform([set(w.sinosc(1, 221)), SWAP, set(w.sinosc(1, 221).abs()), 5000]);
    const expected = (frame: number) => Math.abs(sine((221 * (frame + SWAP + FADE)) / RATE));
    expect(largestError(heard.subarray(SWAP + FADE), expected)).toBeLessThan(1e-5);
  });

  test('that reorders the notes of a chord leaves each its own phase', () => {
    const chord = (...freqs: number[]) =>
      w.mix(freqs.map((freq) => w.sinosc(0.5, freq).timeshift(100 / RATE)));
    const heard = perform([set(chord(220, 331), AT_ONCE), SWAP, set(chord(331, 220)), 5000]);
    const expected = (frame: number) =>
      0.5 * (sine((220 * frame) / RATE) + sine((331 * frame) / RATE));
    expect(largestError(heard.subarray(100), expected)).toBeLessThan(1e-5);
  });

  test('of a loop keeps its position', () => {
    const heard = perform([set(riff(110)), SWAP, set(riff(130)), 50_000]);
    // By then every note that began before the edit has ended.
    const from = SWAP + 0.4 * RATE;
    const expected = samplesOf(riff(130), { duration: heard.length / RATE });
    expect(largestError(heard.subarray(from), expected.subarray(from))).toBeLessThan(1e-6);
  });

  test('of a looping sample is heard, although the old one was kept in memory', () => {
    const patch = (level) => w.sample(w.constant(0.1, 1, level), { looping: true });
    const heard = perform([set(patch(0.2)), SWAP, set(patch(0.7)), 20_000]);
    expect(largestError(heard.subarray(SWAP + FADE), () => 0.7)).toBeLessThan(1e-6);
  });

  test('that adds a look-ahead does not compute the past again', () => {
    let calls = 0;
    const counted = () => w.sinosc(0.5, 220).map((x) => (calls++, x));
    perform([set(counted()), RATE, () => (calls = 0), set(counted().limiter()), 2000]);
    expect(calls).toBeGreaterThan(2000);
    expect(calls).toBeLessThan(10_000);
  });

  test('of the response of a convolution is heard', () => {
    const patch = (level) => w.sinosc(1, 220).convolve(impulse(10).gain(level));
    const heard = perform([set(patch(1)), SWAP, set(patch(0.25)), 5000]);
    expect(peakOf(heard.subarray(SWAP + FADE))).toBeCloseTo(0.25, 3);
    expect(largestStep(heard)).toBeLessThan(CLICK);
  });

  test('that only adds taps to the end of a response is heard', () => {
    const patch = (taps: number[]) => w.konst(1).convolve(taps);
    const heard = perform([set(patch([0.5])), SWAP, set(patch([0.5, 0.25])), 5000]);
    expect(largestError(heard.subarray(SWAP + FADE), () => 0.5 + 0.25)).toBeLessThan(1e-6);
  });

  test('that has nothing in common is crossfaded', () => {
    const heard = perform([set(w.sinosc(1, 220)), SWAP, set(w.konst(-1)), 2000]);
    expect(largestStep(heard)).toBeLessThan(CLICK);
    expect(heard.at(-1)).toBe(-1);
  });

  test('after the sound has ended plays it again', () => {
    const heard = perform([set(note(110), AT_ONCE), RATE, set(note(110), AT_ONCE), RATE]);
    expect(heard.subarray(RATE)).toEqual(heard.subarray(0, RATE));
  });
});

describe('a quantised slot', () => {
  const beats = (level = 1) => w.loop(impulse(BEAT).gain(level));
  const hitsOf = (samples) => [...samples.entries()].filter(([, x]) => x !== 0);

  test('starts on the beat, with the full peak of its hit', () => {
    expect(hitsOf(perform([100, set(impulse(), { quantize: 1 }), RATE]))).toEqual([[BEAT, 1]]);
    expect(hitsOf(perform([set(impulse(), { quantize: 4 }), RATE]))).toEqual([[0, 1]]);
  });

  test('replaces a drone without a click, and has the beat to itself', () => {
    const heard = perform([set(w.sinosc(1, 220)), 5000, set(beats(), { quantize: 1 }), RATE]);
    expect(largestStep(heard.subarray(0, BEAT))).toBeLessThan(CLICK);
    expect(hitsOf(heard.subarray(BEAT))).toEqual([
      [0, 1],
      [BEAT, 1],
    ]);
  });

  test('plays the hit of an edited loop at its new level', () => {
    const script = [set(beats(0.25), AT_ONCE), 5000, set(beats(1), { quantize: 2 }), RATE];
    expect(hitsOf(perform(script))).toEqual([
      [0, 0.25],
      [BEAT, 0.25],
      [2 * BEAT, 1],
    ]);
  });

  test('brings a loop that was off the grid onto it', () => {
    const script = [777, set(beats(), AT_ONCE), 5000, set(beats(), { quantize: 1 }), RATE];
    expect(hitsOf(perform(script)).map(([frame]) => frame)).toEqual([777, BEAT, 2 * BEAT]);
  });

  test('follows a change of tempo from the beat that has been reached', () => {
    const script = [BEAT / 2, (mixer) => (mixer.bpm = 60), set(impulse(), { quantize: 1 }), RATE];
    expect(hitsOf(perform(script))).toEqual([[BEAT / 2 + RATE / 2, 1]]);
  });

  test('is overruled by a later change', () => {
    const script = [100, set(impulse(), { quantize: 1 }), 100, (mixer) => mixer.hush(), RATE];
    expect(hitsOf(perform(script))).toEqual([]);
  });
});
