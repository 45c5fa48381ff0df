import { expect, test } from 'vitest';
import { konst, LiveMixer, merge, noise, phasor, save, saw, sinosc, stereo } from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { scratchFolder } from '../support/scratch.js';
import { runScript } from '../support/script.js';
import { largestError, withWarnings } from '../support/signals.js';
import { skipOrFail } from '../support/tools.js';
import { CLICK, perform, set } from './support.js';

const scratch = scratchFolder();

test('adds its slots, spreads mono, and lists their names', () => {
  const mixer = new LiveMixer();
  mixer.set('mono', konst(0.25));
  mixer.set('wide', stereo(konst(0.5), konst(-0.5)));
  expect(mixer.names).toEqual(['mono', 'wide']);
  expect(mixer.pull(1000).map((samples) => samples.at(-1))).toEqual([0.75, -0.25]);
  expect([mixer.remove('wide'), mixer.remove('absent')]).toEqual([true, false]);
  expect(mixer.pull(1000).map((samples) => samples.at(-1))).toEqual([0.25, 0.25]);
  expect(mixer.names).toEqual(['mono']);
});

test('fades in, and hush fades out, even a slot that is slowly leaving', () => {
  const leave = (mixer) => mixer.remove('a', { fade: 10 });
  const heard = perform([1, set(konst(1)), 2000, leave, 100, (mixer) => mixer.hush(), 1000]);
  expect(heard[2000]).toBe(1);
  expect(heard.at(-1)).toBe(0);
  expect(largestStep(heard)).toBeLessThan(CLICK);
});

test('gives each slot noise of its own', () => {
  const heard = perform([set(noise()), (mixer) => mixer.set('b', noise().gain(-1)), 48_000]);
  // Two independent uniform noises have a power of 2/3, and twins would cancel.
  expect(heard.reduce((sum, x) => sum + x * x, 0) / heard.length).toBeCloseTo(2 / 3, 1);
});

test('an edit that throws leaves the old sound playing', () => {
  const typo = (mixer) => {
    expect(() => mixer.set('a', sinosc)).toThrow(/LiveMixer.set: .* must be a signal/);
    expect(() => mixer.set('a', konst(1), { quantise: 1 })).toThrow(/quantize/);
    expect(() => mixer.set('a', merge(konst(1), konst(1), konst(1)))).toThrow(/3 channels/);
    const broken = sinosc(1, 220).map((x) => (x as never as { no(): number }).no());
    expect(() => mixer.set('a', broken)).toThrow(/is not a function/);
  };
  const tone = set(sinosc(1, 220));
  expect(perform([tone, 3000, typo, 3000])).toEqual(perform([tone, 6000]));
});

test('a slot that throws later falls silent with a warning, and the others play on', () => {
  const fragile = phasor(10).map((x) => {
    if (x > 0.5) throw new Error('too high');
    return x;
  });
  const { result, warnings } = withWarnings(() =>
    perform([set(fragile), (mixer) => mixer.set('b', konst(0.25)), 6000]),
  );
  expect(warnings).toEqual(['wavegraph: the slot "a" has failed: too high']);
  expect(largestError(result.subarray(3000), () => 0.25)).toBe(0);
});

test('refuses bad arguments by name', () => {
  expect(() => new LiveMixer({ bpm: 0 })).toThrow(/LiveMixer: bpm must be/);
  expect(() => new LiveMixer().pull(1.5)).toThrow(/LiveMixer.pull: frames must be/);
  expect(() => new LiveMixer().set(konst(1) as never, konst(1))).toThrow(/name must be a string/);
});

test('1,000 hot swaps leave memory and open files level', async (context) => {
  if (process.platform !== 'linux') skipOrFail(context, 'needs Linux');
  const file = await save(saw(110).gain(0.5), scratch('take'), { duration: 5 });
  const { said, ended } = runScript(
    `const { readdirSync } = await import('node:fs');
     say('Standard output is open before anything is counted.');
     const mixer = new w.LiveMixer();
     for (let swaps = 1; swaps <= 1200; swaps++) {
       const source = swaps % 2 ? w.saw(100 + swaps) : w.readSound(${JSON.stringify(file)});
       mixer.set('a', source.delayReverb(), { fade: 0.002 });
       mixer.pull(256);
       if (swaps % 1000 !== 200) continue;
       // Before any collection, which would close a file that had been forgotten.
       const files = readdirSync('/proc/self/fd').length;
       gc();
       await sleep(50);
       gc();
       const { heapUsed, external } = process.memoryUsage();
       say({ files, bytes: heapUsed + external });
     }`,
    process.env,
    ['--expose-gc'],
  );
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
  const [, before, after] = said;
  expect(after.files).toBe(before.files);
  // Each sound has a delay line of 57,600 bytes, so keeping even one in ten would show.
  expect(after.bytes - before.bytes).toBeLessThan(100 * 57_600);
});
