// Real workers. That no way of sharing changes a bit is tested in test/properties/threads.test.ts.
import { readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import * as w from 'wavegraph';
import * as install from '../../src/installed.js';
import { scratchFolder } from '../support/scratch.js';

const path = scratchFolder();
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const voices = () =>
  w.mix(times(64, (v) => w.saw(55 + 7 * v).lpf(w.sinosc(800, 0.1 + v / 100).add(1000)))).gain(0.01);
const notes = () =>
  w.sequence(times(6000, (n) => ({ time: n / 150, signal: w.tone(0.01, 200 + (n % 97), 0.2) })));
const HEAVY = { duration: 45, format: 'float32', threads: 2 } as const;

let exits: Promise<unknown>[];
const onWorker = (worker: Worker) =>
  exits.push(new Promise((resolve) => worker.on('exit', resolve)));
beforeEach(() => {
  exits = [];
  process.on('worker', onWorker);
});
afterEach(() => {
  process.off('worker', onWorker);
  vi.restoreAllMocks();
});

/** Resolves once every worker has ended. */
async function countWorkers(): Promise<number> {
  await nextTurn();
  return (await Promise.all(exits)).length;
}

function expectSamplesOf(sound, name: string) {
  const samples = w.render(sound, { duration: HEAVY.duration }).getChannelData(0);
  expect(
    readFileSync(name).subarray(-samples.byteLength).equals(new Uint8Array(samples.buffer)),
  ).toBe(true);
}

test.each([voices, notes])(
  'a worker helps to save the samples that render gives: %o',
  async (build) => {
    const sound = build().limiter();
    const shares = [];
    expectSamplesOf(
      sound,
      await w.save(sound, path('heavy'), { ...HEAVY, onProgress: (share) => shares.push(share) }),
    );
    expect(await countWorkers()).toBe(1);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  },
);

test('a short sound starts no worker, and nor does one thread', async () => {
  await w.save(voices(), path('short'), { duration: 2 });
  await w.saveAs(notes(), path('short.flac'), { duration: 2, threads: 8 });
  const stopped = w.save(voices(), path('one'), {
    duration: 600,
    threads: 1,
    signal: AbortSignal.timeout(200),
  });
  await expect(stopped).rejects.toThrow('timeout');
  expect(await countWorkers()).toBe(0);
});

test('one thread also decodes and encodes alone', async () => {
  const options = { duration: 50, sampleRate: 48_000, threads: 1 };
  const first = await w.saveAs(w.sinosc(0.5, 440), path('long.flac'), options);
  await w.save(w.readSound(first), path('long'), { threads: 1 });
  expect(await countWorkers()).toBe(0);
});

test('a worker that ends in mid-sound is an error, and no wait without end', async () => {
  let worker: Worker;
  process.once('worker', (started) => (worker = started));
  const onProgress = (share: number) => share > 0.002 && worker.terminate();
  const saving = w.save(voices(), path('lost'), { duration: 3600, threads: 2, onProgress });
  await expect(saving).rejects.toThrow('has ended');
});

test('an abort, a callback that throws and a stream that fails each end the workers', async () => {
  const options = { duration: 3600, threads: 3 };
  const controller = new AbortController();
  const onProgress = (share: number) => share > 0 && controller.abort(new Error('enough'));
  await expect(
    w.saveAs(voices(), path('stopped.wav'), { ...options, onProgress, signal: controller.signal }),
  ).rejects.toThrow('enough');

  let calls = 0;
  const failing = voices().map((x) => (++calls < 50_000 ? x : JSON.parse('{')));
  await expect(w.save(failing, path('failed'), options)).rejects.toThrow(SyntaxError);

  let writes = 0;
  const full = new Writable({
    write: (_, __, done) => done(++writes > 1 ? new Error('full') : null),
  });
  await expect(w.saveToStream(voices(), full, options)).rejects.toThrow('full');
  expect(await countWorkers()).toBe(6);
});

test('the caller does the work where no worker can start', async () => {
  const installed = vi.spyOn(install, 'installed').mockImplementation(() => {
    throw new Error('bundled');
  });
  const sound = voices();
  expectSamplesOf(sound, await w.save(sound, path('alone'), HEAVY));
  expect(installed).toHaveBeenCalled();
  expect(await countWorkers()).toBe(0);
});

test.each([0, 1.5, '2'])('threads cannot be %o', async (threads) => {
  await expect(w.save(voices(), path('bad'), { duration: 1, threads })).rejects.toThrow(
    /save: .*threads/,
  );
});
