import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { BACKENDS } from '../../src/devices/index.js';
import { scratchFolder } from '../support/scratch.js';
import {
  privateSoundEnv,
  soundServerPrograms,
  startSoundServer,
  until,
} from '../support/sound-server.js';
import type { SoundServer } from '../support/sound-server.js';
import { needs, skipOrFail } from '../support/tools.js';
import { installPerformer, needsBackend, perform, processesOf } from './perform.js';
import { ramp, type Scenario } from './scenario.js';

const scratch = scratchFolder();
const prebuilt = `@audio/speaker-${process.platform}-${process.arch}`;

const performers = {
  '@audio/speaker': installPerformer(scratch('prebuilt'), [prebuilt]),
  speaker: installPerformer(scratch('compiled'), ['speaker']),
};

let server: SoundServer;
beforeEach(async (context) => {
  if (process.platform !== 'linux') skipOrFail(context, 'needs Linux');
  needs(context, ...soundServerPrograms);
  server ??= await startSoundServer();
});
afterAll(() => server?.stop());

/** A busy machine can put silence into a sound, but it can never change or remove a sample. */
const sounding = (samples: Float32Array) => samples.filter((sample) => sample !== 0);

const span = (samples: Float32Array) =>
  samples.subarray(
    samples.findIndex((sample) => sample !== 0),
    samples.findLastIndex((sample) => sample !== 0) + 1,
  );

describe.each(BACKENDS)('%s', (backend) => {
  const performer = performers[backend];
  const start = (scenario: Scenario, env = server.env) =>
    perform(performer, { backend, ...scenario }, env);

  beforeEach((context) => {
    needsBackend(context, backend);
  });

  async function record(scenario: Scenario) {
    await server.settle(); // The last test's sound may still be on its way.
    const recording = server.record();
    const { last, ...ending } = await start(scenario).ended;
    expect(last).toMatchObject({ event: 'finished' });
    expect(ending).toEqual({ code: 0, signal: null, stderr: '' });
    expect(processesOf(performer)).toEqual([]);
    await server.settle();
    recording.stop();
    return { recording, last };
  }

  // A fault of ours would gap every time, where a busy machine gaps now and then.
  test.for([1, 10_001])(
    'plays %i frames bit for bit, with no gap',
    { retry: 3 },
    async (frames) => {
      const { recording, last } = await record({ act: 'ramp', frames });
      for (const channel of [0, 1]) {
        const expected = Float32Array.from({ length: frames }, (_, frame) => ramp(frame, channel));
        expect(span(recording.channel(channel))).toEqual(expected);
      }
      expect(last.underruns).toBe(0);
    },
  );

  test.for([
    { sampleRate: 3000, channels: 1 },
    { sampleRate: 44100, channels: 6 },
    { sampleRate: 768_000, channels: 2 },
    { sampleRate: 48_000, channels: 64 },
  ])('plays $channels channels at $sampleRate Hz, in tune', { retry: 3 }, async (format) => {
    const { recording } = await record({ act: 'tone', ...format });
    const samples = sounding(recording.channel(1));
    const threshold = samples.reduce((peak, sample) => Math.max(peak, sample)) / 2;
    const rises = [...samples.keys()].filter(
      (i) => samples[i] > threshold && samples[i - 1] <= threshold,
    );
    // 0.25 s of 500 Hz has 125 cycles of 96 frames. A resampler may reshape the first and last.
    expect(rises).toHaveLength(125);
    expect((rises[123] - rises[1]) / 122).toBeCloseTo(96, 1);
  });

  test('counts an underrun when the caller stalls', async () => {
    const run = start({ act: 'stall' });
    const before = await run.event('stalling');
    expect((await run.ended).last.underruns).toBeGreaterThan(before.underruns!);
  });

  test('closes in the middle of a write, dropping the rest', async () => {
    const { recording } = await record({ act: 'closeInMidWrite' });
    const seconds = sounding(recording.channel(0)).length / server.sampleRate;
    expect(seconds).toBeGreaterThan(0);
    expect(seconds).toBeLessThan(10); // Of 60.
  });

  test('keeps no process alive when it is left open', async () => {
    expect(await start({ act: 'abandon' }).ended).toMatchObject({
      code: 0,
      last: { event: 'finished' },
    });
    await until('the child to end', () => processesOf(performer).length === 0);
  });

  test.for([
    { cause: 'Ctrl-C', send: 'SIGINT', code: null, signal: 'SIGINT' },
    { cause: 'a kill', send: 'SIGKILL', code: null, signal: 'SIGKILL' },
    { cause: 'process.exit', send: 'SIGHUP', code: 0, signal: null },
    { cause: 'the end of its worker', send: 'SIGUSR2', code: 0, signal: null },
  ])('leaves nothing behind after $cause', async ({ send, code, signal }) => {
    const run = start({ act: 'endless' });
    await run.event('opened');
    const recording = server.record();
    await until('sound', () => recording.channel(0).includes(0.25));
    recording.stop();
    process.kill(-run.child.pid!, send);
    expect(await run.ended).toMatchObject({ code, signal, stderr: '' });
    await until('the child to end', () => processesOf(performer).length === 0);
  });

  test('says quietly that there is no device, and what to do', async () => {
    const { last, ...ending } = await start({ act: 'tone' }, privateSoundEnv(scratch('none')))
      .ended;
    expect(last.name).toBe('NoDeviceError');
    expect(last.message).toMatch(/No sound device.*PulseAudio.*save\(\)/);
    expect(ending).toEqual({ code: 0, signal: null, stderr: '' });
  });

  test('a server with no sink, or without the chosen one, is no device', async (context) => {
    const bare = await startSoundServer();
    context.onTestFinished(bare.stop);
    await bare.control('unload-module', 'module-null-sink');
    for (const env of [bare.env, { ...server.env, PULSE_SINK: 'absent' }]) {
      expect(await start({ act: 'tone' }, env).ended).toMatchObject({
        last: { name: 'NoDeviceError' },
        stderr: '',
      });
    }
  });
});

describe('with no backend named', () => {
  test.for(BACKENDS)('%s is used when it is the one that loads', async (backend, context) => {
    needsBackend(context, backend);
    const run = perform(performers[backend], { act: 'ramp', frames: 0 }, server.env);
    expect((await run.event('opened')).backend).toBe(backend);
    await run.ended;
  });

  test('the error says what to install when neither loads', async () => {
    const performer = installPerformer(scratch('neither'), []);
    const { last } = await perform(performer, { act: 'tone' }, server.env).ended;
    expect(last.name).toBe('NoDeviceError');
    expect(last.message).toContain('npm install speaker');
  });
});
