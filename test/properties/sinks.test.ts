import { readFile } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import { arbBlockSize, arbGraph, arbSampleRate } from 'wavegraph/testing';
import { copyOf, expectClose, joined, law, ROUNDING } from '../support/laws.js';
import { propertySettings } from '../support/property.js';
import { scratchFolder } from '../support/scratch.js';
import { channelsOf, peakOf } from '../support/signals.js';

const inFolder = scratchFolder();
const chunkSize = fc.integer({ min: 1, max: 1500 });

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

test('save, saveToStream and toObservable agree with render', async () => {
  const property = fc.asyncProperty(arbGraph(), arbSampleRate(), async (s, sampleRate) => {
    const options = { sampleRate, format: 'float32' } as const;
    const file = await w.save(s, inFolder('sound'), options);
    expectClose(channelsOf(w.readSound(file)), channelsOf(s, { sampleRate }));

    const emitted = await lastValueFrom(w.toObservable(s, { sampleRate }).pipe(toArray()));
    expectClose(joined(emitted), channelsOf(s, { sampleRate }));

    const stream = new PassThrough();
    const bytes = buffer(stream);
    await w.saveToStream(s, stream, options);
    stream.end();
    expect((await bytes).equals(await readFile(file))).toBe(true);
  });
  await fc.assert(property, { ...propertySettings(15), includeErrorInReport: true });
});

law(
  'a hot swap for the same graph changes nothing, however often it is made',
  [
    arbGraph(),
    fc.array(chunkSize, { minLength: 1, maxLength: 4 }),
    fc.constantFrom(0.02, 0, 0.001),
  ],
  ({ sampleRate }, s, stretches, fade) => {
    const mixer = new w.LiveMixer({ sampleRate, channels: s.channels });
    // A sound that has ended starts again when it is set, so this one is kept from ending.
    const lasting = () => w.mix(copyOf(s), w.silence(9));
    mixer.set('slot', lasting(), { fade: 0 });
    const pulled = stretches.map((frames) => {
      const chunk = mixer.pull(frames);
      mixer.set('slot', lasting(), { fade });
      return chunk;
    });
    const heard = joined([...pulled, mixer.pull(3000)]);
    expectClose(
      heard,
      channelsOf(lasting(), { sampleRate, duration: heard[0].length / sampleRate }),
      ROUNDING,
    );
  },
);
