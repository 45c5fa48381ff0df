import { times } from '../../graph/index.js';
import { BEATS_PER_BAR, modulo } from '../../nodes/patterns/time.js';
import { plural, truncated } from '../format.js';
import { linearTicks } from './axes.js';
import { blend, CHANNEL_COLORS, GRID, LABEL, PANEL } from './colors.js';
import { Figure, type Legend, type PictureOptions } from './figure.js';
import { pitchRow, type Roll, type Row } from './roll.js';

const BLACK_KEYS = [1, 3, 6, 8, 10];
const ROW_HEIGHT = 20;
/** In pixels: the least room for a label, and between two lines of the grid. */
const [LABEL_HEIGHT, CLOSEST_LINES] = [14, 8];
/** More semitones than MIDI has are drawn with no gaps. */
const WIDEST_RANGE = 128;
const LONGEST_LABEL = 10;

/** The rows, with empty ones for the semitones between its pitches. */
function withKeyboard(rows: readonly Row[]): readonly Row[] {
  const pitches = rows.filter(({ midi }) => midi !== undefined);
  if (pitches.length === 0 || !pitches.every(({ midi }) => Number.isInteger(midi))) return rows;
  const [highest, lowest] = [pitches[0].midi!, pitches.at(-1)!.midi!];
  if (highest - lowest > WIDEST_RANGE) return rows;
  const keys = times(highest - lowest + 1, (down) => highest - down);
  return [
    ...keys.map((key) => pitches.find(({ midi }) => midi === key) ?? pitchRow(key)),
    ...rows.slice(pitches.length),
  ];
}

/** A piano roll as a PNG file. A softer note is darker. */
export function rollPng(roll: Roll, options: PictureOptions = {}): Uint8Array {
  const { bars } = roll;
  const rows = withKeyboard(roll.rows);
  const count = rows.reduce((total, { marks }) => total + marks.length, 0);
  const legend: Legend = {
    facts: plural(count, 'event'),
    axis: (most) => ({ name: 'Time (bars)', ticks: linearTicks(0, bars, Math.min(most, bars)) }),
  };
  const { height = 130 + Math.min(770, Math.max(130, ROW_HEIGHT * rows.length)) } = options;
  const figure = new Figure(legend, { ...options, height }, 36);
  const { canvas, area } = figure;
  const rowHeight = area.height / Math.max(1, rows.length);
  const barWidth = area.width / bars;
  const topOf = (index: number): number => area.top + index * rowHeight;

  canvas.rectangle(area.left, area.top, area.width, area.height, PANEL);
  rows.forEach(({ midi }, index) => {
    const isDark = midi === undefined ? index % 2 === 1 : BLACK_KEYS.includes(modulo(midi, 12));
    const shade = blend(PANEL, GRID, isDark ? 0 : 0.4);
    canvas.rectangle(area.left, topOf(index), area.width, rowHeight, shade);
  });
  for (let beat = 0; beat < bars * BEATS_PER_BAR; beat++) {
    const isBarLine = beat % BEATS_PER_BAR === 0;
    if (barWidth / (isBarLine ? 1 : BEATS_PER_BAR) < CLOSEST_LINES) continue;
    const x = area.left + Math.floor((beat / BEATS_PER_BAR) * barWidth);
    canvas.rectangle(x, area.top, 1, area.height, isBarLine ? blend(GRID, LABEL, 0.3) : GRID);
  }

  const gap = Math.min(2, rowHeight / 8);
  rows.forEach(({ marks, isDrum }, index) => {
    for (const { start, end, velocity } of marks) {
      const length = Math.min(end, bars, isDrum ? start + 1 / 32 : end) - start;
      const color = blend(PANEL, CHANNEL_COLORS[isDrum ? 1 : 0], 0.3 + 0.7 * Math.min(velocity, 1));
      const [left, width] = [area.left + start * barWidth, Math.max(1, length * barWidth - 1.5)];
      canvas.rectangle(left, topOf(index) + gap, width, rowHeight - 2 * gap, color);
    }
  });

  let labelled = -Infinity;
  rows.forEach(({ label, marks }, index) => {
    if (marks.length === 0 || (index - labelled) * rowHeight < LABEL_HEIGHT) return;
    labelled = index;
    const short = truncated(label, LONGEST_LABEL);
    figure.drawTicks(area, 'left', [{ place: 1 - (index + 0.5) / rows.length, label: short }]);
  });
  return figure.toPng();
}
