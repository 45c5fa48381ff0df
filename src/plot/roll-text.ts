// A piano roll in characters: ● is a note, ○ a soft one, and a digit several in one cell.
import { times } from '../../graph/index.js';
import { printable, truncated } from '../format.js';
import { CHANNEL_COLORS } from './colors.js';
import type { Roll, Row } from './roll.js';
import { checkTextSize, colorCode, RESET, type TerminalOptions } from './terminal.js';

const WIDEST_LABEL = 14;
const [FEWEST_CELLS, MOST_CELLS] = [8, 48];
const GRID_ROWS = 12;
const SOFT_VELOCITY = 0.6;

/** Keeps a time that is a float's error short of a cell's edge from falling into the cell before. */
const SLACK = 1e-6;

const labelOf = ({ label }: Row): string => printable(truncated(label, WIDEST_LABEL));

const gutterOf = ({ rows }: Roll): number =>
  rows.reduce((widest, row) => Math.max(widest, labelOf(row).length), 'bar'.length);

/** The numbers of cells to a bar, in a range, that put every note at the start of a cell. */
function exactCells({ rows }: Roll, fewest: number, most: number): number[] {
  const starts = rows.flatMap(({ marks }) => marks.map(({ start }) => start));
  return times(Math.max(0, most - fewest + 1), (index) => fewest + index).filter((cells) =>
    starts.every((start) => Math.abs(start * cells - Math.round(start * cells)) < SLACK),
  );
}

function cellsOf({ marks, isDrum }: Row, cellsPerBar: number, count: number): string[] {
  const cells = Array<string>(count).fill('·');
  const struck = new Map<number, number>();
  for (const { start, end, velocity } of marks) {
    const first = Math.floor(start * cellsPerBar + SLACK);
    if (first >= count) break;
    struck.set(first, (struck.get(first) ?? 0) + 1);
    if (!isDrum) cells.fill('─', first + 1, Math.round(end * cellsPerBar));
    cells[first] = velocity < SOFT_VELOCITY ? '○' : '●';
  }
  for (const [cell, notes] of struck) if (notes > 1) cells[cell] = String(Math.min(notes, 9));
  return cells;
}

/** A line for each row, with a rule after each `cellsPerRule` cells. */
function linesOf(
  roll: Roll,
  cellsPerBar: number,
  cellsPerRule: number,
  mostRows: number,
): string[] {
  if (roll.rows.length === 0) return [`No events in the first ${roll.bars} bars`];
  const count = Math.ceil(roll.bars * cellsPerBar - SLACK);
  const gutter = gutterOf(roll);
  const shown = roll.rows.length > mostRows ? roll.rows.slice(0, mostRows - 1) : roll.rows;
  const lines = shown.map((row) => {
    const cells = cellsOf(row, cellsPerBar, count);
    const ruled = cells.map((cell, index) => (index % cellsPerRule === 0 ? `│${cell}` : cell));
    return `${labelOf(row).padStart(gutter)} ${ruled.join('')}│`;
  });
  const hidden = roll.rows.length - shown.length;
  return hidden > 0 ? [...lines, `${'…'.padStart(gutter)} and ${hidden} more rows`] : lines;
}

/** As small as shows each note in its place, and as many of the bars as then fit. */
export function rollGrid(roll: Roll, width: number): string {
  const room = Math.max(FEWEST_CELLS + 1, width - gutterOf(roll) - 3);
  const most = Math.min(MOST_CELLS, room - 1);
  const [cells = Math.min(32, most)] = exactCells(roll, FEWEST_CELLS, most);
  const bars = Math.min(roll.bars, Math.floor(room / (cells + 1)));
  const rows = roll.rows.filter(({ marks }) => marks[0].start < bars);
  return linesOf(rows.length > 0 ? { bars, rows } : roll, cells, cells, GRID_ROWS).join('\n');
}

/** All of its bars, across the width, with their numbers beneath. */
export function rollText(roll: Roll, options: TerminalOptions = {}): string {
  const { width = 80, height = 40, color = false, title } = options;
  checkTextSize(width, height);
  const gutter = gutterOf(roll);
  const room = width - gutter - 2;
  // Where bars are too many for a rule each, one rule stands for several.
  const barsPerRule =
    2 ** Math.max(0, Math.ceil(Math.log2((roll.bars * (FEWEST_CELLS + 1)) / room)));
  const rules = Math.ceil(roll.bars / barsPerRule);
  const most = Math.floor((room - rules) / Math.max(roll.bars / barsPerRule, 1));
  const exact = barsPerRule === 1 ? exactCells(roll, Math.ceil(most / 2), most) : [];
  const cells = exact.at(-1) ?? most;

  const ink = colorCode(38, CHANNEL_COLORS[0]);
  const lines = linesOf(roll, cells / barsPerRule, cells, height).map((line) =>
    color ? line.replace(/[●○─]+/g, (marks) => ink + marks + RESET) : line,
  );
  const numbers = times(rules, (rule) => String(rule * barsPerRule).padEnd(cells + 1));
  return [
    ...(title ? [' '.repeat(gutter + 1) + printable(title)] : []),
    ...lines,
    `${'bar'.padStart(gutter)} ${numbers.join('')}`.trimEnd(),
  ].join('\n');
}
