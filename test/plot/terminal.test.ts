import { stripVTControlCharacters } from 'node:util';
import { describe, expect, test } from 'vitest';
import { timeAxis } from '../../src/plot/axes.js';
import { sketch, spectrogramText, waveformText } from '../../src/plot/terminal.js';
import { sines, whiteNoise } from '../analysis/signals.js';
import { sourceOf } from './sources.js';

const noise = [whiteNoise(9000, 1), whiteNoise(9000, 2)];

describe.each([waveformText, spectrogramText])('%o', (draw) => {
  test('fits its width, and has colour only when asked', () => {
    const [plain, colored] = [false, true].map((color) =>
      draw(sourceOf(noise), { width: 50, color }),
    );
    expect(plain).not.toContain('\x1b');
    expect(colored).toContain('\x1b[38;5;');
    for (const text of [plain, stripVTControlCharacters(colored)]) {
      expect(Math.max(...text.split('\n').map((line) => line.length))).toBe(50);
    }
  });

  test('does not depend on the chunks', () => {
    expect(draw(sourceOf(noise, 7))).toBe(draw(sourceOf(noise, 9000)));
  });

  test('stops reading an endless stream, and closes it', () => {
    let closed = false;
    function* chunks() {
      try {
        while (true) yield [noise[0]];
      } finally {
        closed = true;
      }
    }
    draw({ sampleRate: 8000, channels: 1, frames: 20_000, chunks: chunks() });
    expect(closed).toBe(true);
  });

  test('draws a lone NaN as silence', () => {
    expect(draw(sourceOf([[NaN]]))).toBe(draw(sourceOf([[0]])));
  });

  test('a title cannot command the terminal', () => {
    expect(draw(sourceOf(noise), { title: 'a\x1b[2J\nb' }).split('\n')[0].trim()).toBe('a [2J b');
  });

  test('refuses what cannot be drawn', () => {
    expect(() => draw({ ...sourceOf(noise), frames: Infinity })).toThrow('finite length');
    expect(() => draw(sourceOf(noise), { width: 5 })).toThrow('width must be from 30');
  });
});

test('a single click reaches the top of a waveform, at its time', () => {
  const click = new Float32Array(96_000).with(48_000, 0.5);
  const lines = waveformText(sourceOf([click])).split('\n');
  expect(lines[0]).toMatch(/^ +0\.5 ┤ +\S$/);
  expect(lines.at(-1)!.indexOf(' 1 ') + 1).toBe(lines[0].length - 1);
});

test('a tone lies on the line with its label', () => {
  const lines = spectrogramText(sourceOf([sines(48_000, 48_000, [1000])])).split('\n');
  const full = lines.filter((line) => line.includes('█'.repeat(40)));
  expect(full).toEqual([expect.stringContaining(' 1k ┤')]);
});

test('long audio is labelled in minutes', () => {
  expect(
    timeAxis(150, 6)
      .ticks.map(({ label }) => label)
      .join(' '),
  ).toBe('0:00 0:30 1:00 1:30 2:00 2:30');
});

test('a sketch shows each stretch’s peak', () => {
  expect(sketch(Float32Array.of(0, NaN, 1, -3, 0, 7, 2, 0), 4)).toBe('▁▄█▃');
  expect(sketch(new Float32Array(2))).toBe('▁▁');
  expect(sketch(new Float32Array(0))).toBe('');
});
