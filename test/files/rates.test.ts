import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSound, render, save, silence } from 'wavegraph';
import { scratchFolder } from '../support/scratch.js';

const at = scratchFolder();

test.each([
  [1000, 3000],
  [1_536_000, 768_000],
])('a file at %i Hz, which no sink takes, is rendered at %i Hz', async (fileRate, sinkRate) => {
  const path = await save(silence(1), at('rate.wav'), { sampleRate: 48_000 });
  const bytes = readFileSync(path);
  const rateAt = bytes.indexOf('fmt ') + 12;
  bytes.writeUInt32LE(fileRate, rateAt);
  bytes.writeUInt32LE(2 * fileRate, rateAt + 4);
  writeFileSync(path, bytes);

  const { sampleRate, length } = render(readSound(path));
  expect([sampleRate, length]).toEqual([sinkRate, (48_000 * sinkRate) / fileRate]);
});
