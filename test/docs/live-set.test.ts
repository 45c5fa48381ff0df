// Plays the live-coding tutorial into a mixer, and listens for two bars after each change.
import { expect, test } from 'vitest';
import * as library from 'wavegraph';
import { peakOf } from '../support/signals.js';
import { createScope } from './evaluate.js';
import { blocksIn } from './snippets.js';

test("the live-coding tutorial's set does not clip", async () => {
  const mixer = new library.LiveMixer();
  const beats = (count: number) => (count * 60) / mixer.bpm;
  const peaks: number[] = [];
  const listen = (count: number) =>
    peaks.push(Math.max(...mixer.pull(Math.round(beats(count) * mixer.sampleRate)).map(peakOf)));
  const run = createScope({
    ...library,
    beats,
    bpm: (tempo = mixer.bpm) => (mixer.bpm = tempo),
    live(name, sound, options) {
      mixer.set(name, sound, options);
      listen(8);
    },
    unlive: (name, options) => mixer.remove(name, options),
  });

  const sounding = blocksIn('docs/live-coding.md').filter(
    ({ language, code }) => language === 'js repl' && /^live\(/m.test(code) && !/a typo/.test(code),
  );
  for (const { code } of sounding) await run(code);
  listen(16);

  expect(mixer.names).toEqual(['kick', 'hat', 'snare', 'bass', 'lead']);
  // A person's timing differs from ours, so there must be room to spare.
  expect(Math.max(...peaks)).toBeLessThan(0.9);
});
