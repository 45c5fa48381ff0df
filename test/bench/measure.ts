import { render } from 'wavegraph';
import { bestOfFive, FRAMES, isMissing, SAMPLE_RATE, type Missing } from './peers/peer.js';
import { run } from './peers/programs.js';

export async function milliseconds(work: () => unknown) {
  return bestOfFive(() => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
}

/** The time to build a graph, compile it and render ten seconds, in nanoseconds a frame. */
export async function nanosecondsPerFrame(build: () => unknown, frames = FRAMES) {
  const options = { sampleRate: SAMPLE_RATE, duration: frames / SAMPLE_RATE };
  return ((await milliseconds(() => render(build(), options))) * 1e6) / frames;
}

/** Calls one of the functions that `main.ts` lists for it, in a process of its own. */
export async function inNewProcess(name: string, ...args: string[]) {
  const { stdout } = await run(process.execPath, [process.argv[1], '--call', name, ...args]);
  return JSON.parse(stdout);
}

/** Three digits are more than any figure here can be trusted to. */
export function figure(value: number | Missing, unit = '') {
  if (isMissing(value)) return `missing: ${value.missing}`;
  return Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 3 }) + unit;
}

export const ratio = (a: number | Missing, b: number | Missing) =>
  isMissing(a) || isMissing(b) ? 'unknown' : figure(a / b, '×');

/** Prints a Markdown table. */
export function printTable(title: string, head: string[], rows: string[][]) {
  const widths = head.map((_, i) => Math.max(...[head, ...rows].map((row) => row[i].length)));
  const line = (row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(['', title, '', ...[head, rule, ...rows].map(line)].join('\n'));
}
