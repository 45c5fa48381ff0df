import { printable } from '../format.js';
import { amplitudeLimit, formatNumber, timeAxis } from './axes.js';
import { CHANNEL_COLORS, heat, type Color } from './colors.js';
import { measureSpectrogram, type SpectrogramOptions } from './spectrogram.js';
import { channelName, measureOutlines, type Outline } from './outline.js';
import { checkCount, checkSource, type PlotSource } from './source.js';

export interface TerminalOptions {
  /** In characters, labels included. The default is 80. */
  readonly width?: number;
  /** Lines of picture, for each channel of a waveform. */
  readonly height?: number;
  /** Whether to use the terminal's 256 colours. Off by default. */
  readonly color?: boolean;
  readonly title?: string;
}

/** Room for a label such as "−0.0015", a space and the axis. */
const GUTTER = 9;
const BLANK_BRAILLE = 0x2800;
/** The bit of each dot in a braille character, by column and then row. */
const DOT_BITS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];
const SHADES = ' ░▒▓█';
const BARS = '▁▂▃▄▅▆▇█';
export const RESET = '\x1b[0m';

/** A waveform in braille dots, with a panel for each channel. */
export function waveformText(source: PlotSource, options: TerminalOptions = {}): string {
  const { width = 80, height = source.channels === 1 ? 11 : 7, color = false } = options;
  checkSource(source);
  checkTextSize(width, height);
  const outlines = measureOutlines(source, 2 * (width - GUTTER));
  const limit = amplitudeLimit(Math.max(...outlines.map((outline) => outline.largestPeak)));
  const labels = new Map([
    [0, formatNumber(limit)],
    [(height - 1) / 2, '0'],
    [height - 1, formatNumber(-limit)],
  ]);
  const panels = outlines.flatMap((outline, channel) => {
    const ink = colorCode(38, CHANNEL_COLORS[channel % CHANNEL_COLORS.length]);
    const rows = brailleRows(outline, limit, height).map((row) =>
      color ? ink + row + RESET : row,
    );
    const name = source.channels > 1 ? [indent(channelName(channel, source.channels))] : [];
    return [...name, ...withAxis(rows, labels)];
  });
  return [...titleLines(options), ...panels, ...timeLines(source, width)].join('\n');
}

/** A spectrogram of all channels together, in shades, or in colour at twice the resolution. */
export function spectrogramText(
  source: PlotSource,
  options: TerminalOptions & SpectrogramOptions = {},
): string {
  const { width = 80, height = 16, color = false, rangeDb = color ? 90 : 60 } = options;
  checkSource(source);
  checkTextSize(width, height);
  const cells = color ? 2 * height : height;
  const { axis, columns } = measureSpectrogram(source, width - GUTTER, cells, {
    ...options,
    rangeDb,
  });
  const shade = (level: number): string => SHADES[Math.ceil(level * (SHADES.length - 1))];
  const halves = (lower: number, upper: number): string =>
    `${colorCode(48, heat(lower))}${colorCode(38, heat(upper))}▀`;
  const rows = Array.from({ length: height }, (_, row) =>
    color
      ? columns.map((levels) => halves(levels[2 * row], levels[2 * row + 1])).join('') + RESET
      : columns.map((levels) => shade(levels[row])).join(''),
  ).reverse();
  const lineOf = (place: number): number => Math.max(0, height - 1 - Math.floor(place * height));
  const labels = new Map(axis.ticks(height / 2).map(({ place, label }) => [lineOf(place), label]));
  const key = color
    ? Array.from({ length: 12 }, (_, step) => halves(step / 11, step / 11)).join('') + RESET
    : SHADES.slice(1);
  return [
    ...titleLines(options),
    `${'Hz'.padStart(GUTTER - 2)}  ${formatNumber(-rangeDb)} ${key} 0 dB`,
    ...withAxis(rows, labels),
    ...timeLines(source, width),
  ].join('\n');
}

/** One line of bars, each as high as the peak of its share of the samples. The highest is full. */
export function sketch(samples: Float32Array, width = 32): string {
  checkCount('width', width, 1, 10_000);
  const peaks = new Float64Array(Math.min(width, samples.length));
  samples.forEach((sample, frame) => {
    const column = Math.floor((frame * peaks.length) / samples.length);
    if (Number.isFinite(sample)) peaks[column] = Math.max(peaks[column], Math.abs(sample));
  });
  const highest = Math.max(...peaks) || 1;
  return Array.from(peaks, (peak) => BARS[Math.round((peak / highest) * (BARS.length - 1))]).join(
    '',
  );
}

export function checkTextSize(width: number, height: number): void {
  checkCount('width', width, 30, 10_000);
  checkCount('height', height, 2, 1000);
}

function brailleRows(outline: Outline, limit: number, height: number): string[] {
  const dots = outline.lows.length;
  const cells = Array.from({ length: height }, () => new Uint16Array(dots / 2).fill(BLANK_BRAILLE));
  const dotRow = (value: number): number =>
    Math.round(((1 - value / limit) / 2) * (4 * height - 1));
  for (let x = 0; x < dots; x++) {
    if (!outline.covers(x)) continue;
    for (let y = dotRow(outline.highs[x]); y <= dotRow(outline.lows[x]); y++) {
      cells[y >> 2][x >> 1] |= DOT_BITS[x % 2][y % 4];
    }
  }
  return cells.map((row) => String.fromCharCode(...row).replaceAll('\u2800', ' '));
}

function withAxis(rows: readonly string[], labels: ReadonlyMap<number, string>): string[] {
  return rows.map((row, line) => {
    const axis = labels.has(line) ? `${labels.get(line)} ┤` : '│';
    return (axis.padStart(GUTTER) + row).trimEnd();
  });
}

function timeLines({ frames, sampleRate }: PlotSource, width: number): string[] {
  const columns = width - GUTTER;
  const { unit, ticks } = timeAxis(frames / sampleRate, columns / 9);
  const rule = Array<string>(columns).fill('─');
  let labels = unit.padStart(GUTTER - 2);
  for (const { place, label } of ticks) {
    const column = Math.min(columns - 1, Math.floor(place * columns));
    const start = Math.min(width - label.length, GUTTER + column - (label.length >> 1));
    rule[column] = '┬';
    if (start > labels.length) labels = labels.padEnd(start) + label;
  }
  return ['└'.padStart(GUTTER) + rule.join(''), labels];
}

function titleLines({ title }: TerminalOptions): string[] {
  return title ? [indent(printable(title))] : [];
}

function indent(text: string): string {
  return ' '.repeat(GUTTER) + text;
}

/** Sets the text (38) or its background (48) to the nearest colour in xterm's 6×6×6 cube. */
export function colorCode(layer: 38 | 48, color: Color): string {
  // The cube's steps are 0, 95, 135, 175, 215 and 255.
  const [red, green, blue] = color.map((part) =>
    part < 48 ? 0 : Math.max(1, Math.round((part - 55) / 40)),
  );
  return `\x1b[${layer};5;${16 + 36 * red + 6 * green + blue}m`;
}
