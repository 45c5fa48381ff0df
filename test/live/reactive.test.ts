import { BehaviorSubject, firstValueFrom, Observable, of, Subject, take, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import * as w from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { largestError, RATE, samplesOf, withWarnings } from '../support/signals.js';
import { CLICK, join, perform, set } from './support.js';

/** Opens a sink, and returns a way to take its next chunk and a way to end it. */
function listen(signal, chunkSize = 1000) {
  const sink = w.chunks(signal, { chunkSize });
  return { next: () => sink.next().value![0], close: () => sink.return!() };
}

describe('control', () => {
  test('goes from 1 to 0.1 at a peak without a click, and is then exactly 0.1', () => {
    const level = w.control(1);
    const [tone, bare] = [listen(w.sinosc(level, 220, { phase: 0.25 }), 2400), listen(level)];
    const before = tone.next();
    expect(bare.next().at(-1)).toBe(1);
    level.set(0.1);
    expect(largestStep(join([before, tone.next()]))).toBeLessThan(CLICK);
    const ramp = bare.next();
    expect(largestError(ramp, (i) => Math.max(0.1, 1 - (0.9 * (i + 1)) / 480))).toBeLessThan(1e-7);
    expect(new Set(ramp.subarray(479))).toEqual(new Set([Math.fround(0.1)]));
    expect(level.value).toBe(0.1);
  });

  test('turns back from where its ramp has reached', () => {
    const level = w.control(0, { smooth: 1000 / RATE });
    const sink = listen(level, 500);
    sink.next();
    level.set(1);
    sink.next();
    level.set(0);
    expect(largestError(sink.next(), (i) => 0.5 - (i + 1) / 2000)).toBeLessThan(1e-7);
  });

  test('starts a later sink, and a later note, at its present value', () => {
    const level = w.control(1);
    const sink = listen(level.timeshift(1500 / RATE));
    sink.next();
    level.set(3);
    expect(sink.next()[500]).toBe(3);
    expect(samplesOf(level, { duration: 0.01 })[0]).toBe(3);
  });

  test('reaches a lazy sequence, and a slot before and after an edit', () => {
    const level = w.control(1, { smooth: 0 });
    const lazy = w.sequence(() => [{ time: 0, signal: level }]);
    const turn = (value) => () => level.set(value);
    const heard = perform([set(lazy), 999, turn(2), 1, set(level), 2000, turn(3), 1]);
    expect([heard[998], heard[999], heard.at(-1)]).toEqual([1, 2, 3]);
  });

  test('observes, and survives bad values and a failed observable', () => {
    const [level, knob$] = [w.control(0), new Subject<number>()];
    knob$.subscribe(level);
    const { warnings } = withWarnings(() => {
      knob$.next(0.5);
      knob$.next(NaN);
      knob$.error(new Error('unplugged'));
    });
    expect(level.value).toBe(0.5);
    expect(warnings).toEqual([expect.stringMatching(/NaN/), expect.stringMatching(/unplugged/)]);
    expect(() => level.set(Infinity)).toThrow(/control.set: value must be a finite number/);
  });
});

describe('fromObservable', () => {
  test('is subscribed only while a sink runs, and once however many notes use it', () => {
    const log: string[] = [];
    const values$ = new Observable<number>(() => (log.push('on'), () => log.push('off')));
    const level = w.fromObservable(values$, { initial: 2 });
    const sinks = [listen(w.loop(level.trim(0, 0.001))), listen(level)];
    expect(log).toEqual([]);
    for (const sink of sinks) expect(sink.next().at(-1)).toBe(2);
    sinks[0].close();
    expect(log).toEqual(['on']);
    sinks[1].close();
    expect(log).toEqual(['on', 'off']);
  });

  test('starts on a value that comes at once, and is let go when its slot has faded', () => {
    const values$ = new BehaviorSubject(0.5);
    const level = w.fromObservable(values$);
    expect(samplesOf(level, { duration: 0.01 })[0]).toBe(0.5);
    const observed = (expected) => () => expect(values$.observed).toBe(expected);
    const hush = (mixer) => mixer.hush();
    perform([set(level), observed(false), 1000, observed(true), hush, 1000, observed(false)]);
  });
});

describe('trigger', () => {
  test('starts a voice for each event, on the next block', () => {
    const events$ = new Subject<number>();
    const sink = listen(w.trigger(events$, (level) => w.constant(1500 / RATE, 1, level)));
    const parts = [sink.next()];
    for (const level of [1, 2]) {
      events$.next(level);
      parts.push(sink.next());
    }
    const expected = (i) => (i >= 1000 && i < 2500 ? 1 : 0) + (i >= 2000 ? 2 : 0);
    expect(largestError(join(parts), expected)).toBe(0);
    sink.close();
    expect(events$.observed).toBe(false);
  });

  test('fades the oldest voice out past maxVoices', () => {
    const events$ = new Subject<number>();
    const sink = listen(w.trigger(events$, w.konst, { maxVoices: 2 }));
    sink.next();
    for (const level of [1, 10]) events$.next(level);
    sink.next();
    events$.next(0);
    const stolen = sink.next();
    expect([Math.round(stolen[0]), stolen.at(-1)]).toEqual([11, 10]);
    expect(largestStep(stolen)).toBeLessThan(CLICK);
  });

  test('passes over an event whose voice is wrong', () => {
    const voices = [() => 7, () => w.konst(1).pan(0).merge(w.konst(1)), () => w.konst(0.5)];
    const signal = w.trigger(of(...voices), (make) => make() as never, { channels: 2 });
    const { result, warnings } = withWarnings(() => samplesOf(signal, { duration: 0.01 }));
    expect(result[0]).toBe(0.5);
    expect(warnings).toEqual([expect.stringMatching(/not 7/), expect.stringMatching(/3 channels/)]);
  });

  test('keeps its voices ringing through an edit, and plays each event once', () => {
    const events$ = new Subject<number>();
    const keys = (gain) => set(w.trigger(events$, (level) => w.konst(gain * level)));
    const strike = () => events$.next(1);
    const heard = perform([keys(1), 1000, strike, 1000, keys(10), 100, strike, 2000]);
    expect([heard[2099], heard[2100], heard.at(-1)]).toEqual([1, 11, 11]);
  });
});

describe('toObservable', () => {
  test('gives each subscriber the samples that render gives', async () => {
    const signal = w.noise().trim(0, 0.05);
    const chunks$ = signal.toObservable({ chunkSize: 1000 }).pipe(toArray());
    expect(chunks$).toBeInstanceOf(Observable);
    for (const chunks of await Promise.all([firstValueFrom(chunks$), firstValueFrom(chunks$)])) {
      expect(join(chunks.map(([samples]) => samples))).toEqual(samplesOf(signal));
    }
  });

  test('takes a schedule, at its own rate and as it was at the call', async () => {
    const schedule = new w.AudioSchedule({ sampleRate: 4000 });
    schedule.push(0.5, 0.001, w.constant(0.001, 1, 1));
    const chunks$ = w.toObservable(schedule).pipe(toArray());
    schedule.clear();
    const [[samples]] = await firstValueFrom(chunks$);
    expect([...samples]).toEqual([0, 0, 0, 0, 0.5, 0.5, 0.5, 0.5]);
  });

  test('stops the work when it is unsubscribed', async () => {
    let calls = 0;
    const values$ = new Subject<number>();
    const signal = w.fromObservable(values$).map(() => calls++);
    await firstValueFrom(w.toObservable(signal, { chunkSize: 100 }).pipe(take(3), toArray()));
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect([calls, values$.observed]).toEqual([300, false]);
  });

  test('passes an error on', async () => {
    const broken = w.konst(1).map(() => 'one' as never);
    await expect(firstValueFrom(w.toObservable(broken))).rejects.toThrow(/must return a number/);
  });
});
