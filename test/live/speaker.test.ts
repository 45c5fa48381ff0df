import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import * as w from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { scratchFolder } from '../support/scratch.js';
import { interruptUntilEnded, runScript } from '../support/script.js';
import { channelsOf, largestError, peakOf, RATE } from '../support/signals.js';
import * as sound from '../support/sound-server.js';
import { needs, skipOrFail } from '../support/tools.js';
import { CLICK } from './support.js';

const scratch = scratchFolder();
const CLEAN_EXIT = { code: 0, signal: null, stderr: '' };
/** A fault of ours would show every time, where a busy machine is late now and then. */
const UNLESS_BUSY = { retry: 4 };

let server: sound.SoundServer;
beforeEach(async (context) => {
  if (process.platform !== 'linux') skipOrFail(context, 'needs Linux');
  needs(context, ...sound.soundServerPrograms);
  server ??= await sound.startSoundServer();
});
afterAll(() => server?.stop());

const isSound = (sample: number) => sample !== 0;
/** A busy machine can put silence into a sound, but it can never change or remove a sample. */
const sounding = (samples: Float32Array) => samples.filter(isSound);
/** The largest step of a sine that is never exactly 0, with the silence at its two ends. */
const largestClick = (samples: Float32Array) =>
  largestStep(Float32Array.from([0, ...sounding(samples), 0]));
const sine = (amp: string) => `w.sinosc(${amp}, 220, { phase: 0.001 })`;

/** The processes that have inherited a script's environment. */
const processesMarked = (mark: string) =>
  readdirSync('/proc').filter((id) => {
    try {
      return readFileSync(`/proc/${id}/environ`, 'utf8').includes(mark);
    } catch {
      return false;
    }
  });

/** Runs a script to its end, and gives what the speaker played meanwhile. */
async function record(code: string, meanwhile?: (run: ReturnType<typeof runScript>) => unknown) {
  await server.settle();
  const recording = server.record();
  const mark = crypto.randomUUID();
  const run = runScript(code, { ...server.env, WAVEGRAPH_TEST: mark });
  onTestFinished(() => void run.child.kill('SIGKILL'));
  await meanwhile?.(run);
  const ending = await run.ended;
  expect(processesMarked(mark)).toEqual([]);
  await server.settle();
  recording.stop();
  return { ending, said: run.said, recording, left: recording.channel(0) };
}

/** A graph that is built from the same text here and in the script. */
const built = (code: string) => new Function('w', `return ${code}`)(w);

describe('the speaker plays the samples that render gives', () => {
  const ramp = (frames) => `w.line(0.1, ${frames / RATE}, 0.9).pan(-0.3)`;
  const file = scratch('take.wav');

  // The script exits as soon as it is told that all has been heard.
  test.for([
    ['one frame', ramp(1)],
    ['10,001 frames', ramp(10_001)],
    ['effects', 'w.saw(110).lpf(900).reverb().pitchShift(2).trim(0, 0.2).reverse().gain(0.3)'],
    [
      'callbacks, a file and a lazy sequence',
      `w.mix(
        w.readSound(${JSON.stringify(file)}).map(Math.tanh),
        w.fnSound(0.2, 2, (channel, t) => t * (channel + 0.5)),
        w.sequence(function* () { yield { time: 0.05, signal: w.noise(0.1) }; }, { duration: 0.3 }),
      )`,
    ],
  ])('%s', async ([, code]) => {
    await w.save(w.saw(200).gain(0.3), file, { duration: 0.25 });
    const { recording, ending } = await record(`await w.play(${code}).done; process.exit();`);
    expect(ending).toEqual(CLEAN_EXIT);
    channelsOf(built(code)).forEach((expected, channel) =>
      expect(largestError(sounding(recording.channel(channel)), sounding(expected))).toBe(0),
    );
  });

  test('through the second backend', async (context) => {
    if (!existsSync('node_modules/speaker/build/Release/binding.node')) {
      skipOrFail(context, 'needs "speaker" compiled');
    }
    const { left, ending } = await record(`w.play(${ramp(10_001)}, { backend: 'speaker' })`);
    expect(ending).toEqual(CLEAN_EXIT);
    expect(largestError(sounding(left), channelsOf(built(ramp(10_001)))[0])).toBe(0);
  });

  test('on time, while the main thread is busy for two seconds', UNLESS_BUSY, async () => {
    const code = 'w.saw(110).lpf(w.control(900)).gain(0.3).add(0.5).trim(0, 2.2).pan(-1)';
    const { left, said, recording } = await record(`
      const player = w.play(${code});
      await heard(player, 0.01);
      for (const end = now() + 2000; now() < end; );
      say(now());
      await player.done;
      say(player.time);`);
    expect(largestError(sounding(left), channelsOf(built(code))[0])).toBe(0);
    expect(said[1]).toBe(2.2);
    // A second and a half was heard before the main thread was free again.
    const frames = [...left.keys()].filter((frame) => isSound(left[frame]));
    expect(recording.timeOf(frames[1.5 * RATE])).toBeLessThan(said[0]);
  });
});

describe('stopping', () => {
  const START = `const player = w.play(${sine('1')}.stereo()); await heard(player, 0.02);`;

  function expectQuickFade({ left, recording }, stoppedAt: number) {
    expect(peakOf(left)).toBeGreaterThan(0.99);
    expect(largestClick(left)).toBeLessThan(CLICK);
    expect(recording.timeOf(left.findLastIndex(isSound)) - stoppedAt).toBeLessThan(100);
  }

  test('twice is silent within 100 ms, with no click, and exits', UNLESS_BUSY, async () => {
    const result = await record(`${START}
      say(now());
      player.stop();
      w.stop(player);
      await player.done;
      await player.stop();`);
    expect(result.ending).toEqual(CLEAN_EXIT);
    expectQuickFade(result, result.said[0]);
  });

  test('by Ctrl-C fades too, and the script goes no further', UNLESS_BUSY, async () => {
    let stoppedAt = NaN;
    const result = await record(`${START} say(1); await player.done; say(2);`, async (run) => {
      await sound.until('the sound', () => run.said[0]);
      stoppedAt = sound.now();
      process.kill(-run.child.pid!, 'SIGINT');
    });
    expect(result.ending).toEqual({ code: null, signal: 'SIGINT', stderr: '' });
    expect(result.said).toEqual([1]);
    expectQuickFade(result, stoppedAt);
  });

  test('by Ctrl-C ends a script that is stuck in a loop', async () => {
    const { ending } = await record(`${START} say(1); for (;;);`, async (run) => {
      await sound.until('the sound', () => run.said[0]);
      await interruptUntilEnded(run.child);
    });
    expect(ending).toEqual({ code: null, signal: 'SIGINT', stderr: '' });
  });

  test('by Ctrl-C reaches a listener that was added in a long stall', async () => {
    const { ending } = await record(`${START}
      for (const end = now() + 1500; now() < end; );
      const interrupted = new Promise((resolve) => process.once('SIGINT', resolve));
      await heard(player, player.time + 0.5);
      process.kill(process.pid, 'SIGINT');
      await interrupted;
      player.stop();`);
    expect(ending).toEqual(CLEAN_EXIT);
  });

  test('is left to a script that handles Ctrl-C itself', async () => {
    const { ending } = await record(`${START}
      await new Promise((resolve) => process.once('SIGINT', resolve).kill(process.pid, 'SIGINT'));
      await heard(player, player.time + 0.2);
      player.stop();`);
    expect(ending).toEqual(CLEAN_EXIT);
  });
});

test('runaway feedback stays within ±1, and is reported', async () => {
  const { left, said, ending } = await record(`
    const player = w.play(w.feedback((y) => y.gain(1.05).add(0.01)).stereo(), { duration: 0.2 });
    player.events.subscribe(({ type }) => say(type));`);
  expect(peakOf(left)).toBe(1);
  expect(said).toEqual(expect.arrayContaining(['clip', 'reset']));
  expect(ending.stderr).toMatch(/feedback met a value that is not finite/);
});

test('a knob from 1 to 0.1 is click-free, and then exactly 0.1', async () => {
  const { left, recording } = await record(`
    const level = w.control(1);
    const player = w.play(w.stereo(${sine('level')}, level));
    await heard(player, 0.02);
    level.set(0.1);
    await heard(player, player.time + 0.25);
    player.stop();`);
  expect(largestClick(left)).toBeLessThan(CLICK);
  expect(sounding(recording.channel(1)).at(-1000)).toBe(Math.fround(0.1));
});

test('a schedule is heard at its own times and levels', async () => {
  const { left, ending } = await record(`
    const schedule = new w.AudioSchedule({ sampleRate: ${RATE} });
    schedule.push(1, 0, w.constant(0.02, 2, 0.25)).push(1, 0.01, w.constant(0.02, 2, 0.5));
    await w.play(schedule).done;`);
  expect(ending).toEqual(CLEAN_EXIT);
  expect([...sounding(left)]).toEqual([0.25, 0.75, 0.5].flatMap((level) => Array(480).fill(level)));
});

test('a device that is lost in mid-play fails with the remedy, and the script exits', async () => {
  const doomed = await sound.startSoundServer();
  onTestFinished(doomed.stop);
  const { said, ended } = runScript(
    `const player = w.play(w.sinosc(0.5, 220));
     await heard(player, 0.1);
     say('playing');
     await player.done.catch((error) => say(error.message));`,
    doomed.env,
  );
  await sound.until('the sound', () => said[0]);
  await doomed.stop();
  expect(await ended).toMatchObject({ code: 0 });
  expect(said[1]).toMatch(/^The sound device has stopped taking sound\. .*PulseAudio/);
});

test('with no device, files work and play fails with the remedy', async () => {
  const path = scratch('quiet.wav');
  const { said, ended } = runScript(
    `await w.save(w.sinusoid(0.1, 440).gain(0.5), ${JSON.stringify(path)});
     await w.play(w.sinosc(1, 220)).done.catch((error) => say(error.message));`,
    sound.privateSoundEnv(scratch('none')),
  );
  expect(await ended).toEqual(CLEAN_EXIT);
  expect(said).toEqual([expect.stringMatching(/No sound device.*PulseAudio.*save\(\)/)]);
  expect(w.readInfo(path).frames).toBe(4800);
});
