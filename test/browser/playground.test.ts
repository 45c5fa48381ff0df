// The playground as it is built, served from a folder, and used by keyboard.
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { resolveConfig } from 'vite';
import { beforeEach, expect, test } from 'vitest';
import { readSound, sinosc } from 'wavegraph';
import { ROOT } from '../docs/snippets.js';
import { scratchFolder } from '../support/scratch.js';
import { largestError, samplesOf } from '../support/signals.js';
import { site } from './chromium.js';

const inScratch = scratchFolder();
const configFile = join(ROOT, 'playground', 'vite.config.js');
const open = site(() => ({ configFile, build: { outDir: inScratch('site'), emptyOutDir: true } }));

/** Keeps hold of the analyser that the page draws its spectrum from. */
const EAVESDROP = `
  const read = AnalyserNode.prototype.getFloatFrequencyData;
  AnalyserNode.prototype.getFloatFrequencyData = function (bins) {
    read.call(this, bins);
    const top = Math.max(...bins);
    window.loudestHz = top < -80 ? 0 : (bins.indexOf(top) * this.context.sampleRate) / this.fftSize;
  };`;

let page: Page;
beforeEach(async (context) => {
  page ??= await open(context, (page) => page.addInitScript(EAVESDROP));
});

const soon = (read: () => unknown) => expect.poll(read, { timeout: 20_000 });
const loudestHz = () => page.evaluate('loudestHz');
const shown = (role: 'alert' | 'status') => () => page.locator(`[role=${role}]`).textContent();

async function enter(patch: string) {
  await page.getByRole('textbox').focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(patch);
  await page.keyboard.press('Control+Enter');
}

/** 375 and 750 Hz fall on bins of the analyser. */
const tone = (expression: string) => `import { sinosc, type Signal } from 'wavegraph';
const tone: Signal = ${expression};
export default await Promise.resolve(tone);`;

test('it takes an edit, shows each mistake as text while the sound plays on, and stops', async () => {
  await enter(tone('sinosc(0.5, 375)'));
  await soon(loudestHz).toBe(375);
  await enter(tone('sinosc(0.5, 750)'));
  await soon(loudestHz).toBe(750);
  expect(await page.locator('.cm-line').count()).toBe(3);

  for (const [patch, message] of [
    [tone('sinosc(0.5, 375).lfp(800)'), /^Line 2: .*lfp is not a function\. Did you mean lpf\?$/],
    [tone('sinosc(0.5, 375'), /^Line 2: Unexpected token/],
    [tone('sinosc(0.5, 375).lpf(-1)'), /^Line 2: lpf: freq must be/],
    [tone('saw(375)'), /^Line 2: saw is not defined\. Add: import \{ saw \}/],
    [tone('sinosc(1, 1)').replaceAll('sinosc', 'sinosk'), /Did you mean sinosc\?$/],
    [tone('sinosc(0.5, 375).map(() => missing)'), /^Line 2: missing is not defined/],
    ['const unused = 1;', /has no default export/],
    ['throw new Error("<b>bold</b>")', /^Line 1: <b>bold<\/b>$/],
  ] as const) {
    await enter(patch);
    await soon(shown('alert')).toMatch(message);
  }
  expect(await page.locator('[role=alert] *').count()).toBe(0);
  expect(await loudestHz()).toBe(750);

  await enter(tone('sinosc(0.5, 375)'));
  await soon(loudestHz).toBe(375);
  expect(await shown('alert')()).toBe('');
  await page.keyboard.press('Control+.');
  await soon(loudestHz).toBe(0);
});

test('it downloads the patch as a WAV file', async () => {
  await enter(tone('sinosc(0.5, 375).trim(0, 0.1)'));
  const downloading = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download' }).press('Enter');
  const samples = samplesOf(readSound(await (await downloading).path()));
  expect(largestError(samples, samplesOf(sinosc(0.5, 375).trim(0, 0.1)))).toBeLessThan(2 ** -15);
});

test('its menu has the examples that need no disk, and each plays', async () => {
  const names = await page.locator('option:enabled').allTextContents();
  expect(names).toEqual(expect.arrayContaining(['welcome', 'demo', 'endless']));
  expect(names).not.toContain('midi');
  for (const name of names) {
    await page.getByRole('combobox').selectOption(name);
    await page.keyboard.press('Control+Enter');
    await soon(shown('status')).toMatch(/^Playing/);
    expect(await shown('alert')(), name).toBe('');
  }
  await page.getByRole('button', { name: 'Stop' }).press('Enter');
  expect(await shown('status')()).toBe('Stopped');
});

test('it listens on loopback only', async () => {
  const { server, preview } = await resolveConfig({ configFile }, 'serve');
  expect([server.host, preview.host]).toEqual(['127.0.0.1', '127.0.0.1']);
});
