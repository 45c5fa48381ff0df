import fc from 'fast-check';
import { of, Subject } from 'rxjs';
import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { expectClose, ROUNDING } from '../../support/laws.js';
import { assertProperty } from '../../support/property.js';
import {
  channelsOf,
  largestError,
  peakOf,
  samplesOf,
  withWarnings,
} from '../../support/signals.js';

/** Its level tells which keys are down, and how hard. */
const level = ({ midi, gate }) => gate.gain(midi);

describe('of a list', () => {
  test('is the sum of its notes, each on its frame and on every channel', () => {
    const seconds = fc.integer({ min: 0, max: 999 }).map((n) => n / 9973);
    const velocity = fc.constantFrom(0, 0.5, 1);
    const note = fc.record({ time: seconds, duration: seconds, midi: fc.nat(4), velocity });
    const law = fc.property(fc.array(note, { maxLength: 12 }), (notes) => {
      const instrument = ({ midi, duration }) => w.constant(duration, 1, midi);
      const sound = w.perform(notes, instrument, { maxVoices: 1 });
      const sides = channelsOf(sound, { sampleRate: 44_100, duration: 0.25 });
      const area = notes.reduce((sum, each) => sum + each.midi * each.velocity * each.duration, 0);
      // Each end of a note is rounded to a frame.
      const slack = notes.reduce((sum, each) => sum + each.midi, 1e-6);
      expect(Math.abs(sides[0].reduce((a, b) => a + b) - area * 44_100)).toBeLessThan(slack);
      const first = Math.min(
        ...notes
          .filter((each) => each.midi * each.velocity * each.duration)
          .map((each) => each.time),
      );
      expect(sides[0].findIndex((x) => x > 0)).toBe(
        first < Infinity ? Math.round(first * 44_100) : -1,
      );
      expect(sides[1]).toEqual(sides[0]);
    });
    assertProperty(law, 30);
  });

  test('a built-in instrument plays each note as it would alone', () => {
    const first = { time: 0, duration: 0.1, midi: 38, velocity: 1 };
    const changes = [{}, {}, { duration: 0.2 }, { velocity: 0.5 }, { freq: 99 }, { channel: 9 }];
    const notes = changes.map((change, i) => ({ ...first, ...change, time: i }));
    const alone = w.mix(notes.map((note) => w.perform([note])));
    const options = { sampleRate: 8000, duration: 5 };
    expectClose(channelsOf(w.perform(notes), options), channelsOf(alone, options), ROUNDING);
    expect(w.perform(notes).duration).toBe(alone.duration);
  });

  test('channel 9 is drums for a built-in instrument, and notes for any other', () => {
    const hit = (midi, instrument?) =>
      w.perform([{ time: 0, duration: 0.01, midi, velocity: 0.5, channel: 9 }], instrument);
    expect(hit(36, 'lead').duration).toBe(w.drumkit('Rock').kick.duration);
    expect(peakOf(samplesOf(hit(36)))).toBeCloseTo(w.peak(w.drumkit('Rock').kick) / 4, 1.5);
    for (let midi = 27; midi <= 87; midi++) {
      expect(w.peak(hit(midi), { duration: 0.05, sampleRate: 24_000 })).toBeGreaterThan(0.01);
    }
    expect(samplesOf(hit(36, level))[0]).toBe(18);
    const inPattern = w.notes(36).set({ channel: 9, velocity: 0.5 }).trim(0, hit(36).duration);
    expect(largestError(samplesOf(inPattern), samplesOf(hit(36)))).toBeLessThan(ROUNDING);
  });

  test('plays a MIDI file, whose fields reach the instrument', () => {
    const notes = w.readMidi('docs/examples/waltz.mid');
    const seen = [];
    w.perform(notes, (note) => (seen.push(note), w.silence(0)));
    expect(seen).toMatchObject(notes);
    const end = Math.max(...notes.map(({ time, duration }) => time + duration));
    expect(w.perform(notes).duration).toBeCloseTo(end + 0.12, 9);
  });

  test("refuses a velocity on MIDI's scale, from any source, since it would blast", () => {
    const why = /velocity must be .*1 is full.*not 100/;
    expect(() => w.perform([{ time: 0, duration: 1, midi: 60, velocity: 100 }])).toThrow(why);
    expect(() => w.drums('bd').set({ velocity: '1 100' })).toThrow(why);
    const keys = w.perform(of({ type: 'on', midi: 60, velocity: 100 }));
    const { result, warnings } = withWarnings(() => w.peak(keys, { duration: 0.1 }));
    expect([result, warnings]).toEqual([0, [expect.stringMatching(why)]]);
  });

  test('names what is wrong', () => {
    const note = { time: 0, duration: 1, midi: 60 };
    expect(() => w.perform('song.mid')).toThrow(/source must be a list of notes such as readMidi/);
    expect(() => w.perform([note, { ...note, midi: 'C4' }])).toThrow(/source\[1\].midi must be/);
    expect(() => w.perform([{ ...note, midi: 440 }])).toThrow(/midi must be.*not Hz/);
    expect(() => w.perform([{ ...note, time: -1 }])).toThrow(/source\[0\].time must be/);
    expect(() => w.perform([], 'piano')).toThrow(/unknown instrument "piano"/);
    expect(() => w.perform([note], () => w.silence(1, 3))).toThrow(/3 channels/);
  });
});

describe('of an observable', () => {
  function keyboard(instrument, options?) {
    const keys = new Subject();
    const mixer = new w.LiveMixer({ sampleRate: 8000, channels: 2 });
    const set = (gain = 1) => mixer.set('keys', w.perform(keys, instrument, options).gain(gain));
    const after = (...events) => {
      for (const event of events) keys.next(event);
      return mixer.pull(1024)[1].at(-1);
    };
    set();
    after();
    return { keys, mixer, set, after };
  }
  const on = (midi, fields = {}) => ({ type: 'on', midi, velocity: 1, ...fields });
  const off = (midi, fields = {}) => ({ type: 'off', midi, ...fields });

  test('sounds just the keys that are down, whatever the order of events', () => {
    const event = fc.record({
      type: fc.constantFrom('on', 'off'),
      midi: fc.constantFrom(1, 4),
      velocity: fc.constantFrom(0, 0.5, 1),
      channel: fc.nat(1),
    });
    const law = fc.property(fc.array(event, { minLength: 8, maxLength: 16 }), (events) => {
      const { after, keys } = keyboard(level);
      const down = new Map();
      for (const each of events) {
        down.set(
          `${each.channel} ${each.midi}`,
          each.type === 'on' ? each.midi * each.velocity : 0,
        );
        expect(after(each)).toBe([...down.values()].reduce((a, b) => a + b));
      }
      keys.complete();
      expect(after()).toBe(0);
    });
    assertProperty(law, 10);
  });

  test.each(['keys', 'bass', 'pad', 'lead', 'pluck', 'bell'])('%s sounds as in a list', (name) => {
    const { keys, mixer } = keyboard(name);
    keys.next(on(57, { velocity: 0.8 }));
    const held = mixer.pull(2048)[0];
    keys.next(off(57));
    const listed = w.perform([{ time: 0, duration: 0.256, midi: 57, velocity: 0.8 }], name);
    const expected = samplesOf(listed, { sampleRate: 8000, duration: 1.756 });
    expect(largestError([...held, ...mixer.pull(12_000)[0]], expected)).toBeLessThan(1e-6);
  });

  test('past maxVoices the oldest gives way', () => {
    expect(keyboard(level, { maxVoices: 2 }).after(on(1), on(2), on(4))).toBe(6);
  });

  test('a key stays down through an edit, and can still be let go', () => {
    const { after, set } = keyboard(level);
    after(on(4));
    set(0.5);
    expect(after()).toBe(2);
    expect(after(off(4))).toBe(0);
  });

  test('a bad event is passed over, and a failure lets every key go', () => {
    const { after, keys } = keyboard(level);
    const { warnings } = withWarnings(() => {
      expect(after(on(1), 60, on('C4'), { midi: 2 }, on(4))).toBe(5);
      keys.error(new Error('unplugged'));
      expect(after()).toBe(0);
    });
    const causes = ['an event must be', 'midi must be', 'type must be', 'unplugged'];
    expect(warnings).toEqual(causes.map((cause) => expect.stringContaining(cause)));
  });
});
