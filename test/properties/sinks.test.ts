import { readFile } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import { arbBlockSize, arbGraph, arbSampleRate } from 'wavegraph/testing';
import { expectClose, law, ROUNDING } from '../support/laws.js';
import { propertySettings } from '../support/property.js';
import { scratchFolder } from '../support/scratch.js';
import { channelsOf, peakOf } from '../support/signals.js';

const inFolder = scratchFolder();
const chunkSize = fc.integer({ min: 1, max: 1500 });

const joined = (chunks: Float32Array[][]) =>
  chunks[0].map((_, channel) => Float32Array.from(chunks.flatMap((chunk) => [...chunk[channel]])));

law('no graph depends on the block size', [arbGraph(), arbBlockSize()], (lab, s, blockSize) => {
  expectClose(channelsOf(s, { sampleRate: lab.sampleRate, blockSize }), lab.hear(s));
});

law('chunks, makeSeries and peak agree with render', [arbGraph(), chunkSize], (lab, s, size) => {
  const { sampleRate } = lab;
  const expected = lab.hear(s);
  expectClose(joined([...w.chunks(s, { sampleRate, chunkSize: size })]), expected);
  expectClose([Float32Array.from(w.makeSeries(s, sampleRate))], lab.hear(s.mono()), ROUNDING);
  expect(w.peak(s, { sampleRate })).toBe(Math.max(...expected.map(peakOf)));
});

test('save and saveToStream agree with render', async () => {
  const property = fc.asyncProperty(arbGraph(), arbSampleRate(), async (s, sampleRate) => {
    const options = { sampleRate, format: 'float32' } as const;
    const file = await w.save(s, inFolder('sound'), options);
    expectClose(channelsOf(w.readSound(file)), channelsOf(s, { sampleRate }));

    const stream = new PassThrough();
    const bytes = buffer(stream);
    await w.saveToStream(s, stream, options);
    stream.end();
    expect((await bytes).equals(await readFile(file))).toBe(true);
  });
  await fc.assert(property, { ...propertySettings(15), includeErrorInReport: true });
});
