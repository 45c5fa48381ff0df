import { chunks, konst, sinosc } from 'wavegraph';
import { allDifferent } from './cliffs.js';
import { inNewProcess, printTable, ratio } from './measure.js';
import { additive, mean, polyVoice, times } from './workloads.js';

/** Each takes a scale of 1 or 10. */
const GRAPHS = {
  '256 partials': (scale) => additive(256 * scale, (k) => k / scale),
  '256 poly voices': (scale) => mean(times(256 * scale, (v) => polyVoice(v % 64))),
  '1,000 differing nodes': (scale) => allDifferent(1000 * scale),
  '1,000 sines added with reduce': (scale) =>
    times(1000 * scale, (i) => sinosc(0.001, 100 + i)).reduce((a, b) => a.add(b)),
  '10,000 gains in series': (scale) =>
    times(10_000 * scale, () => -1).reduce((s, g) => s.gain(g), konst(0).add(sinosc(1, 440))),
};

/** Runs in a new process, so that nothing is compiled yet and all the memory is this graph's. */
export function measureOneGraph(name: string, scale: string) {
  const before = process.memoryUsage.rss();
  const start = performance.now();
  const stream = chunks(GRAPHS[name](Number(scale)), { chunkSize: 512 })[Symbol.iterator]();
  stream.next();
  const started = performance.now();
  for (let chunk = 0; chunk < 200; chunk++) stream.next();
  return [started - start, performance.now() - started, process.memoryUsage.rss() - before];
}

export async function scaling() {
  const leastOfThree = async (name, scale) => {
    const runs = [];
    while (runs.length < 3) runs.push(await inNewProcess('measureOneGraph', name, scale));
    return times(3, (i) => Math.min(...runs.map((figures) => figures[i])));
  };
  const rows = [];
  for (const name of Object.keys(GRAPHS)) {
    const [small, large] = [await leastOfThree(name, '1'), await leastOfThree(name, '10')];
    rows.push([name, ...large.map((value, i) => ratio(value, small[i]))]);
  }
  printTable(
    'Growth at ten times the size',
    ['From', 'Building and compiling', 'Rendering', 'Memory'],
    rows,
  );
}
