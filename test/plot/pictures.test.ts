import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Canvas } from '../../src/plot/canvas.js';
import { CHANNEL_COLORS } from '../../src/plot/colors.js';
import { spectrogramPng, waveformPng } from '../../src/plot/pictures.js';
import { measureSpectrogram } from '../../src/plot/spectrogram.js';
import { sines } from '../analysis/signals.js';
import { needs } from '../support/tools.js';
import { sourceOf } from './sources.js';

const SIZE = { width: 400, height: 300 };
const tone = sines(24_000, 48_000, [6375, 0.1]);

function decode(png: Uint8Array) {
  const options = '-v error -err_detect crccheck+explode -i - -f rawvideo -pix_fmt rgb24 -';
  return execFileSync('ffmpeg', options.split(' '), { input: png });
}

test('a tone has its level in its row, even when the channels would cancel', () => {
  const source = sourceOf([tone, tone.map((x) => -x)]);
  const levels = measureSpectrogram(source, 9, 24, { scale: 'linear', rangeDb: 100 }).columns[4];
  // Rows are 1 kHz high, and −20 dB is 0.8 of the way up from −100 dB.
  levels.forEach((level, row) => expect(level).toBeCloseTo(row === 6 ? 0.8 : 0, 3));
});

test('a click shows in its column alone, wherever in the column it falls', () => {
  for (const frame of [41_500, 45_000, 48_123]) {
    const source = sourceOf([new Float32Array(100_000).with(frame, 1)]);
    const { columns } = measureSpectrogram(source, 10, 4, { rangeDb: 100, windowSize: 1024 });
    expect(columns.map((levels) => Number(levels[2] > 0.4)).join('')).toBe('0000100000');
  }
});

test('ffmpeg reads both pictures, and a ramp rises to the right', (context) => {
  needs(context, 'ffmpeg');
  expect(decode(spectrogramPng(sourceOf([tone]), SIZE))).toHaveLength(3 * 400 * 300);
  const pixels = decode(waveformPng(sourceOf([tone.slice(0, 999).map((_, i) => i / 999)]), SIZE));
  const inkedRow = (x: number) =>
    Array.from({ length: 300 }, (_, y) => pixels.subarray(3 * (400 * y + x))).findIndex((pixel) =>
      CHANNEL_COLORS[0].every((part, index) => Math.abs(pixel[index] - part) < 30),
    );
  expect(inkedRow(330)).toBeGreaterThan(0);
  expect(inkedRow(130) - inkedRow(330)).toBeGreaterThan(50);
});

test('a title is stored as it was written', () => {
  const title = '<b>Łódź</b> & 日本';
  const png = Buffer.from(waveformPng(sourceOf([tone]), { ...SIZE, title }));
  expect(png.includes(`iTXtTitle\0\0\0\0\0${title}`)).toBe(true);
});

test('a letter is drawn with its hole open', () => {
  const canvas = new Canvas(60, 60);
  canvas.text('O', 30, 30, { size: 50, color: [255, 255, 255], anchor: 0.5 });
  const row = Array.from({ length: 60 }, (_, x) => Number(canvas.pixels[3 * (60 * 30 + x)] > 127));
  expect(row.join('')).toMatch(/^0+1+0+1+0+$/);
});

test('options that cannot work are refused by name', () => {
  const source = sourceOf([tone]);
  expect(() => spectrogramPng(source, { maxHz: 30_000 })).toThrow('maxHz');
  expect(() => spectrogramPng(source, { windowSize: 1000 })).toThrow('power of two');
  expect(() => waveformPng(source, { width: 1e6 })).toThrow('width');
  expect(() => waveformPng(sourceOf(Array(8).fill(tone)), SIZE)).toThrow('height');
});
