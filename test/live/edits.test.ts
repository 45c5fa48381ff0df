// Edits whose right result is known exactly, through `pull` and across two threads.
import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { impulse, largestError, peakOf, samplesOf, withWarnings } from '../support/signals.js';
import { runScript } from './script.js';

const sampleRate = 44_100;
const frames = (seconds: number) => Math.round(seconds * sampleRate);
const between = (samples, from: number, to?: number) =>
  samples.subarray(frames(from), to && frames(to));
const offline = (signal, duration: number) => samplesOf(signal, { sampleRate, duration });
const onsetsOf = (samples) => [...samples.keys()].filter((frame) => samples[frame] > 0.01);
const click = () => impulse(1, sampleRate).gain(0.5);
const ping = (freq = 440) => w.sinosc(w.line(0.3, 1.5, 0), freq);

describe.each([false, true])('with threads: %s', (isThreaded) => {
  const run = (...script) => runScript({ sampleRate, isThreaded }, script);

  test("a new volume knob does not inherit a cutoff's value", () => {
    const [cut, volume] = [w.control(800), w.control(0.3)];
    const old = w.saw(110).gain(0.3).lpf(cut);
    const heard = run(old, 0.5, w.saw(110).gain(volume).lpf(cut), 0.5);
    expect(largestError(heard, offline(old, 1))).toBeLessThan(1e-5);
  });

  test.each([
    ['a callback', (line) => line.map((x) => x * x)],
    ['a product', (line) => line.mul(line)],
    [
      'a filter',
      (line) => w.append(line, w.konst(line.finalValues[0]).trim(0, 0.1)).lpf(500).pow(2),
    ],
  ])('a Param that has ended in %s holds the value of the new code', (_, square) => {
    const patch = (top) => w.sinosc(1, 220).gain(square(w.line(0, 0.1, top)));
    expect(peakOf(between(run(patch(0.5), 0.5, patch(0.55), 1), 1.3))).toBeCloseTo(0.3025, 3);
  });

  test('a ringing note plays on when an eighth is added to the mix', () => {
    const notes = (count) => w.mix(Array.from({ length: count }, (_, k) => ping(200 + 70 * k).timeshift(0.3 * k).lpf(3000))); // prettier-ignore
    expect(largestError(run(notes(7), 0.5, notes(8), 2), offline(notes(8), 2.5))).toBeLessThan(
      1e-5,
    );
  });

  test.each([
    ['a loop', (text) => w.steps(text, 0.4, ping()).loop()],
    [
      'a pattern',
      (text) => w.drums([...text].join(' ').replaceAll('.', '~'), { x: ping() }).fast(1.25),
    ],
  ])('a step that is taken out of %s rings out, and does not come again', (_, rhythm) => {
    const heard = run(rhythm('.x..').lpf(2000), 0.5, rhythm('....').lpf(2000), 2.5);
    expect(largestError(heard, offline(ping().timeshift(0.4).lpf(2000), 3))).toBeLessThan(1e-4);
  });

  test("a convolution's tail rings on when its response or its channels change", () => {
    const room = (seed) => w.noise(w.line(0.01, 1, 0), { seed });
    const burst = ping().trim(0, 0.1).add(w.konst(0));
    const proper = offline(burst.convolve(room(1)), 1.2);
    const edits = [burst.convolve(room(2)), 0.2, w.stereo(burst).convolve(room(2)), 0.7];
    expect(largestError(run(burst.convolve(room(1)), 0.3, ...edits), proper)).toBeLessThan(1e-5);
  });

  test('a sounding note takes an edit of its own at once', () => {
    const rhythm = (level) => w.notes('a4', ({ freq }) => w.sinosc(level, freq).trim(0, 1.9));
    expect(peakOf(between(run(rhythm(0.1), 0.5, rhythm(0.3), 0.2), 0.55))).toBeCloseTo(0.3, 3);
  });

  test('a new envelope starts at the edit, and goes on through the next', () => {
    const patch = (level) => w.sinosc(0.5, 200).gain(level);
    const rising = () => patch(w.line(0, 1, 1));
    const heard = run(patch(1), 3, rising(), 0.3, rising(), 1);
    // A thread takes up to 20 ms to hear of the edit.
    expect(Math.abs(peakOf(between(heard, 3.49, 3.51)) - 0.25)).toBeLessThan(0.01);
    expect(peakOf(between(heard, 4.1))).toBeCloseTo(0.5, 3);
  });

  test('fadeIn that is added to a drone starts at the edit', () => {
    const heard = run(w.sinosc(0.5, 200), 3, w.sinosc(0.5, 200).fadeIn(1), 0.6);
    expect(Math.abs(peakOf(between(heard, 3.49, 3.51)) - 0.25)).toBeLessThan(0.01);
  });

  test('in a sound that ends, a new envelope keeps its place', () => {
    const [old, fresh] = [ping(), ping().fadeOut(1)];
    const [heard, proper] = [run(old, 0.2, fresh, 1.3), offline(fresh, 1.5)];
    expect(largestError(heard, proper)).toBeLessThan(1e-5);
  });

  test.each([0.377, 0.11, 0.9])('a new echo time of %s s does not click', (delay) => {
    const echoing = (delay) => w.sinosc(0.3, 222.4).delayReverb({ delay });
    expect(largestStep(run(echoing(0.3), 0.5, echoing(delay), 2))).toBeLessThan(0.02);
  });

  test('a new echo time leaves no click for later when a limiter is added with it', () => {
    const echoing = (delay) => w.sinosc(0.3, 122.4).fadeIn(0.05).delayReverb({ delay });
    const heard = run(echoing(0.377), 0.5, echoing(0.3).limiter(), 1);
    // The second difference of a sine is its peak times the square of its step in radians.
    const smooth = peakOf(heard) * ((2 * Math.PI * 122.4) / sampleRate) ** 2;
    expect(largestStep(heard.subarray(1).map((x, frame) => x - heard[frame]))).toBeLessThan(
      2 * smooth,
    );
  });

  test('a dropped note stays behind its gain when the mix that it was in goes too', () => {
    const drone = () => w.sinosc(0.01, 300);
    const versions = [w.mix(ping(), drone(), drone()), w.mix(drone(), drone()), drone()];
    const [first, second, third] = versions.map((each) => each.gain(0.1).lpf(5000));
    const heard = run(first, 0.1, second, 0.1, third, 0.2);
    expect(peakOf(between(heard, 0.3))).toBeGreaterThan(0.02);
    expect(peakOf(heard)).toBeLessThan(0.06);
  });

  test.each([0.13, 0.26, 0.33])(
    'a note that has just begun crosses threads whole at %s s',
    (at) => {
      const notes = () => w.notes('[0 5]*8', ({ midi }) => ping(200 + 10 * midi));
      const heard = run(notes().map(Number), at, notes(), 0.6);
      expect(largestError(heard, offline(notes(), at + 0.6))).toBeLessThan(1e-4);
    },
  );

  test('an ended Param goes on steering the effect of a note that is dropped', () => {
    const cutoff = () => w.line(0, 0.1, 1).map((x) => 500 + 500 * x);
    const both = () => w.mix(w.notes('0*8', () => ping().trim(0, 0.4)).lpf(cutoff()), w.sinosc(0.01, 300)); // prettier-ignore
    const heard = run(both(), 0.2, both(), 0.1, w.sinosc(0.01, 300), 1.2);
    expect(peakOf(between(heard, 0.33, 0.5))).toBeGreaterThan(0.1);
    expect(peakOf(between(heard, 1.3))).toBeCloseTo(0.01, 4);
  });

  test("a gain does not inherit a cutoff's value from a callback with the same text", () => {
    const rising = (top) => w.line(0.5, 2, 1).map((x) => x * top);
    const heard = run(w.saw(110).gain(0.2).lpf(rising(900)), 0.3, w.saw(110).gain(0.2).mul(rising(1)), 0.6); // prettier-ignore
    expect(peakOf(heard)).toBeLessThan(0.4);
  });

  test('a first hit in an empty slot is whole', () => {
    const { kick } = w.drumkit('Techno');
    const heard = run(w.konst(0), 0.5, (mixer) => mixer.set('b', kick), 0.2);
    expect(largestError(between(heard, 0.5), offline(kick, 0.2))).toBeLessThan(1e-6);
  });

  test('a gate that closes and opens within one block gives a new attack', () => {
    const gate = w.control(1, { smooth: 0 });
    const again = () => (gate.set(0), gate.set(1));
    const heard = run(w.noteEnvelope(gate, { sustain: 0.2 }), 0.5, again, 0.1);
    expect(peakOf(between(heard, 0.5))).toBeCloseTo(1, 2);
  });

  test('a loop in seconds that is sent again after a new tempo starts on the beat', () => {
    const loop = (bpm) => w.steps('x', 60 / bpm, click()).loop();
    const faster = (mixer) => {
      mixer.bpm = 140;
      mixer.set('a', loop(140), { quantize: 1 });
      mixer.set('b', w.drums('x*4', { x: click() }));
    };
    const heard = between(run(loop(120), 0.75, faster, 1.4), 0.75);
    expect([...heard.filter((sample) => sample !== 0)]).toEqual([1, 1, 1]);
  });
});

test('a lazy event that a new tempo makes late is passed over, with one warning', () => {
  const mixer = new w.LiveMixer({ sampleRate });
  const beats = w.sequence(function* () {
    for (let beat = 0; ; beat++) yield { time: (beat * 60) / mixer.bpm, signal: click() };
  });
  mixer.set('a', beats);
  mixer.pull(frames(10.1));
  mixer.bpm = 140;
  const { result, warnings } = withWarnings(() => mixer.pull(frames(3))[0]);
  expect(warnings).toEqual([expect.stringMatching(/passed over/)]);
  expect(onsetsOf(result).length).toBeGreaterThan(4);
});

test('a score of many notes reaches the engine whole, and is edited in its place', () => {
  const pieces = Array.from({ length: 900 }, (_, k) =>
    w.sinosc(0.3, 200 + k).trim(0, 0.001 + k * 1e-6),
  );
  for (const long of [
    w.append(pieces),
    w.mix(pieces.map((s, k) => s.timeshift(k / 700))).lpf(900),
  ]) {
    const heard = runScript({ sampleRate, isThreaded: true }, [long, 0.6, long.gain(1), 0.8]);
    expect(largestError(heard, offline(long, 1.4))).toBeLessThan(1e-6);
  }
});
