import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import {
  chunks,
  fromBuffer,
  line,
  makeSeries,
  noise,
  peak,
  readInfo,
  readSound,
  save,
  saveToStream,
  silence,
  sinosc,
  stereo,
} from 'wavegraph';
import { captureWarnings } from '../files/support.js';
import { scratchFolder } from '../support/scratch.js';
import { channelsOf, largestError, peakOf, samplesOf } from '../support/signals.js';

const inFolder = scratchFolder();
const sound = stereo(sinosc(0.5, 440), noise(0.9).lpf(3000)).trim(0, 0.25);

test('every sink gives the same samples', async () => {
  const [left, right] = channelsOf(sound);
  const path = await save(sound, inFolder('same'), { format: 'float32' });
  expect(path).toBe(inFolder('same.wav'));
  expect(largestError(channelsOf(readSound(path))[1], right)).toBe(0);
  expect(
    largestError(
      [...chunks(sound, { chunkSize: 777 })].flatMap(([, part]) => [...part]),
      right,
    ),
  ).toBe(0);
  expect(
    largestError(
      [...makeSeries(sound, 48_000)],
      left.map((x, i) => (x + right[i]) / 2),
    ),
  ).toBe(0);
  expect(peak(sound)).toBe(Math.max(peakOf(left), peakOf(right)));

  const stream = new PassThrough();
  const [streamed] = await Promise.all([
    buffer(stream),
    saveToStream(sound, stream, { format: 'float32' }),
  ]);
  expect(streamed.equals(readFileSync(path))).toBe(true);
});

test('the options reach the file', async () => {
  const options = { sampleRate: 8000, duration: 1, tags: { title: 'Été' }, dither: true };
  const path = await save(sound.gain(0.5), inFolder('options'), options);
  expect(readInfo(path)).toMatchObject({
    sampleRate: 8000,
    frames: 8000,
    channels: 2,
    tags: { title: 'Été' },
  });
  expect(peak(readSound(path).trim(0.5))).toBe(1 / 32768);
});

test('clipping is clamped with one warning, and what is not finite becomes 0', async () => {
  const warnings = captureWarnings();
  const path = await save(fromBuffer([2.5, -1.5, NaN, 0.5]), inFolder('loud'));
  expect([...samplesOf(readSound(path))]).toEqual([32767 / 32768, -1, 0, 0.5]);
  expect(warnings.filter((warning) => warning.includes('2.5')).length).toBe(1);
});

test('a failure or an abort leaves the old file, and nothing else', async () => {
  mkdirSync(inFolder('kept'));
  const path = await save(sound, inFolder('kept', 'old'));
  const old = readFileSync(path);

  const failing = line(0, 5, 1).map((x) => {
    if (x > 0.9) throw new Error('broken');
    return x;
  });
  await expect(save(failing, path)).rejects.toThrow('broken');
  await expect(save(noise(), path)).rejects.toThrow('save: the signal is endless');

  // Only a timer can stop this one, so it also shows that the event loop runs.
  const controller = new AbortController();
  const onProgress = () => void setTimeout(() => controller.abort(new Error('enough')));
  await expect(
    save(noise(0.1), path, { duration: 3600, signal: controller.signal, onProgress }),
  ).rejects.toThrow('enough');

  expect(readFileSync(path).equals(old)).toBe(true);
  expect(readdirSync(inFolder('kept'))).toEqual(['old.wav']);
});

test('a file can be edited onto itself', async () => {
  const path = await save(noise(0.5), inFolder('edited'), { duration: 3, format: 'float32' });
  const expected = samplesOf(readSound(path))
    .reverse()
    .map((x) => x / 2);
  await save(readSound(path).reverse().gain(0.5), path, { format: 'float32' });
  expect(largestError(samplesOf(readSound(path)), expected)).toBe(0);
});

test('progress rises to 1, when the file is there', async () => {
  const shares: number[] = [];
  const onProgress = (share: number) => {
    shares.push(share);
    if (share === 1) expect(readInfo(inFolder('progress.wav')).duration).toBe(10);
  };
  await save(noise(0.1), inFolder('progress'), { duration: 10, onProgress });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect([shares[0] < 1, shares.at(-1)]).toEqual([true, 1]);
});

test('more than 4 GiB begins with an RF64 header that has the size', async () => {
  const controller = new AbortController();
  let header = Buffer.alloc(0);
  const stream = new Writable({
    write(part: Buffer, _, done) {
      header = Buffer.concat([header, part]);
      controller.abort(new Error('seen'));
      done();
    },
  });
  const options = { format: 'int32', signal: controller.signal } as const;
  await expect(saveToStream(silence(3 * 3600, 4), stream, options)).rejects.toThrow('seen');
  expect(header.toString('latin1', 0, 4) + header.toString('latin1', 12, 16)).toBe('RF64ds64');
  expect(header.readBigUInt64LE(28)).toBe(BigInt(3 * 3600 * 48_000 * 4 * 4));
});
