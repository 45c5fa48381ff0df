// How things are put into words for a person.
import { formatCount, show } from '../graph/index.js';
import type { AudioShape } from './files/layout.js';

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : show(error);
}

/** Text from a file, without the control characters that would be commands to a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** At most so many characters, of which the last shows if some are left out. */
export function truncated(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** 12.5 ms, 3.25 s, 4:05, 1:02:03, or endless. */
export function formatDuration(seconds: number): string {
  if (seconds === Infinity) return 'endless';
  if (seconds > 0 && seconds < 0.1) return `${Number((seconds * 1000).toPrecision(3))} ms`;
  if (seconds < 60) return `${Number(seconds.toFixed(2))} s`;
  const whole = Math.round(seconds);
  const twoDigits = (count: number): string => String(Math.floor(count) % 60).padStart(2, '0');
  return whole < 3600
    ? `${Math.floor(whole / 60)}:${twoDigits(whole)}`
    : `${Math.floor(whole / 3600)}:${twoDigits(whole / 60)}:${twoDigits(whole)}`;
}

export function formatChannels(channels: number): string {
  return ['mono', 'stereo'][channels - 1] ?? `${channels} channels`;
}

export function formatRate(sampleRate: number): string {
  return `${formatCount(sampleRate)} Hz`;
}

/** 3.25 s, stereo, 48,000 Hz. */
export function formatRendition({ frames, sampleRate, channels }: AudioShape): string {
  const duration = formatDuration(frames / sampleRate);
  return `${duration}, ${formatChannels(channels)}, ${formatRate(sampleRate)}`;
}

/** 1 node, or 1,000 nodes. */
export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Rows of cells as lines, in aligned columns. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  }
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
