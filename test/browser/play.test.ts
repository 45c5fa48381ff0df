// The worklet in real time, heard by a recorder in the same audio context.
import type { Page } from 'playwright-core';
import { beforeEach, describe, expect, test } from 'vitest';
import * as node from 'wavegraph';
import { scratchFolder } from '../support/scratch.js';
import { hears, record } from './capture.js';
import { inPage, site, userProject, type Library } from './chromium.js';
import { BLOCK_TOLERANCE, expectClose } from './compare.js';

const inScratch = scratchFolder();
const open = site(() => userProject(inScratch('project')));
let page: Page;
beforeEach(async (context) => void (page ??= await open(context)));

describe('play', () => {
  test('sends every frame before it is done, with and without map, and nothing beyond ±1', async () => {
    const graphs = (w: Library) => {
      const sound = w
        .sinosc(0.5, 440)
        .add(0.7)
        .trim(0, 10_001 / 48_000);
      return [sound, sound.map((x) => x * x)];
    };
    const heard = await inPage(
      page,
      (w, graphs, record) =>
        Promise.all(
          graphs(w).map((sound) => record((destination) => sound.play({ destination }).done)),
        ),
      graphs,
      record,
    );
    const expected = graphs(node as never).map((s) => s.min(1).render().getChannelData(0));
    expectClose(heard, expected, BLOCK_TOLERANCE);
  });

  test('plays more sounds at once than a page may have WebAssembly memories', async () => {
    const heard = await inPage(
      page,
      (w, record) =>
        record((destination) => {
          const blip = w.constant(0.01, 1, 2 ** -8);
          return Promise.all(Array.from({ length: 150 }, () => blip.play({ destination }).done));
        }),
      record,
    );
    expect(heard.reduce((sum, sample) => sum + sample)).toBe(150 * 480 * 2 ** -8);
  });

  test('a node waits until it is connected', async () => {
    const heard = await inPage(
      page,
      (w, record) =>
        record(async (destination) => {
          const late = await w.toAudioNode(destination.context, w.line(1, 0.01, 2));
          await w.play(w.silence(0.1), { destination }).done;
          late.connect(destination);
          await late.player.done;
        }),
      record,
    );
    expectClose([heard], node.line(1, 0.01, 2).render(), BLOCK_TOLERANCE);
  });

  test('ramps to the new value of a control, and fades out when it is stopped', async () => {
    const heard = await inPage(
      page,
      (w, record, hears) =>
        record(async (destination) => {
          const level = w.control(0.8);
          const player = w.play(level, { destination });
          await hears(player, (peak) => peak > 0.7);
          level.set(0.2);
          await hears(player, (peak) => peak < 0.21);
          await w.stop(player);
        }),
      record,
      hears,
    );
    const [change, rampFrames, fadeFrames] = [heard.lastIndexOf(Math.fround(0.8)), 480, 480];
    const ramp = (frame: number) =>
      0.8 - 0.6 * Math.min(1, Math.max(0, frame - change) / rampFrames);
    const body = heard.subarray(0, -fadeFrames);
    expectClose([body], [body.map((_, frame) => ramp(frame))], 1e-7);
    expect(body.at(-1)).toBe(Math.fround(0.2));
    expect(heard.at(-1)).toBeLessThan(1e-4);
  });

  test('swaps a mixer’s slot without losing its phase', async () => {
    const heard = await inPage(
      page,
      (w, record, hears) =>
        record(async (destination) => {
          const mixer = new w.LiveMixer();
          mixer.set('tone', w.sinosc(0.2, 441).add(0.3), { fade: 0 });
          const player = w.play(mixer, { destination });
          await hears(player, (peak) => peak > 0.4);
          mixer.set('tone', w.sinosc(0.2, 441).add(0.6));
          await hears(player, (peak) => peak > 0.799);
          await player.stop();
        }),
      record,
      hears,
    );
    const offsets = heard
      .subarray(0, -480)
      .map((sample, frame) => sample - 0.2 * Math.sin((2 * Math.PI * 441 * frame) / 48_000));
    expect(offsets[0]).toBeCloseTo(0.3, 5);
    expect(offsets.at(-1)).toBeCloseTo(0.6, 2);
    // Only the offset has moved, and only upwards.
    expect(offsets.every((offset, frame) => !frame || offset > offsets[frame - 1] - 1e-5)).toBe(
      true,
    );
  });

  test('waits for a gesture where the browser demands one', async (context) => {
    // Playwright's own calls count as gestures, so this page acts by itself and speaks by the
    // console.
    const said: string[] = [];
    const untouched = await open(context, async (page) => {
      page.on('console', (message) => message.type() === 'log' && said.push(message.text()));
      await page.addInitScript(`window.onLibrary = async (w) => {
        const player = w.play(w.sinosc(0.1, 440), { duration: 0.05 });
        setTimeout(() => console.log('at ' + player.time), 400);
        await player.done;
        console.log('done at ' + player.time);
      }`);
    });
    await expect.poll(() => said, { timeout: 20_000 }).toEqual(['at 0']);
    await untouched.mouse.click(10, 10);
    await expect.poll(() => said, { timeout: 20_000 }).toEqual(['at 0', 'done at 0.05']);
  });

  test('ends when it is stopped before it starts or while it leads nowhere, or its context closes', async () => {
    const times = await inPage(page, async (w) => {
      const early = w.play(w.noise());
      await early.stop();
      const context = new AudioContext();
      const nodes = [
        await w.toAudioNode(context, w.noise()),
        await w.toAudioNode(context, w.noise()),
      ];
      await nodes[0].player.stop();
      await Promise.all([context.close(), nodes[1].player.done]);
      return [early.time, nodes[0].player.time];
    });
    expect(times).toEqual([0, 0]);
  });
});
