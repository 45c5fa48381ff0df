// What can only be measured in a process of its own: a file's cost, an edit, and start-up.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { noise, peak, readSound, render, save, stereo } from 'wavegraph';
import { figure, inNewProcess, printTable, ratio } from './measure.js';
import {
  bestOfFive,
  faustwasmEditMilliseconds,
  FILE_CUTOFF_HZ,
  FILE_GAIN,
  filePeers,
  isMissing,
  processCost,
} from './peers/index.js';
import { additive, chain, poly, strings } from './workloads.js';

const script = (code: string, ...args: string[]) => ['--input-type=module', '-e', code, ...args];

const FILTER_A_FILE = `
  import { readSound } from 'wavegraph';
  const [, input, output] = process.argv;
  await readSound(input).gain(${FILE_GAIN}).lpf(${FILE_CUTOFF_HZ}).save(output, { format: 'int24' });`;

export async function file() {
  const folder = mkdtempSync(join(tmpdir(), 'wavegraph-bench-'));
  const [input, ours, theirs] = ['in', 'ours', 'theirs'].map((name) => join(folder, `${name}.wav`));
  const record = (minutes) =>
    save(stereo(noise(0.5), noise(0.5)), input, { duration: 60 * minutes, format: 'int24' });
  const measure = () => processCost(process.execPath, script(FILTER_A_FILE, input, ours));
  const cells = (cost) => [figure(cost.seconds, ' s'), figure(cost.peakMegabytes, ' MB')];
  try {
    await record(10);
    const short = await measure();
    const rows = [['wavegraph, 10 minutes', ...cells(short), '']];
    for (const peer of filePeers) {
      const cost = await peer.cost(input, theirs);
      if (isMissing(cost)) rows.push([peer.name, figure(cost), '', '']);
      else rows.push([peer.name, ...cells(cost), ratio(cost.seconds, short.seconds)]);
      // Both filters are the same bilinear Butterworth, so only rounding may differ.
      if (!isMissing(cost) && !(peak(readSound(ours).sub(readSound(theirs))) < 1e-4)) {
        throw new Error(`wavegraph and ${peer.name} wrote different samples`);
      }
    }
    await record(100);
    rows.push(['wavegraph, 100 minutes', ...cells(await measure()), '']);
    printTable(
      'file: stereo 24-bit WAV through a gain and a low-pass, as a whole process',
      ['Program', 'Time', 'Peak memory', 'wavegraph is faster by'],
      rows,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs in a new process. It is warmed on other graphs, none of which has a `saw` or an `lpf`. */
export function timeOneEdit() {
  const firstBlock = (build) => {
    const start = performance.now();
    render(build(), { duration: 1024 / 48_000 });
    return performance.now() - start;
  };
  for (let round = 0; round < 5; round++) {
    [additive, strings, chain].forEach((build) => firstBlock(build));
  }
  return [firstBlock(poly), firstBlock(() => poly().gain(0.5))];
}

export async function edit() {
  let numbersOnly = Infinity;
  const newShape = await bestOfFive(async () => {
    const [first, second] = await inNewProcess('timeOneEdit');
    numbersOnly = Math.min(numbersOnly, second);
    return first;
  });
  const theirs = await faustwasmEditMilliseconds();
  printTable(
    'edit: from building poly to its first block',
    ['New shape', 'Numbers only', 'faustwasm', 'wavegraph is faster by'],
    [[...[newShape, numbersOnly, theirs].map((ms) => figure(ms, ' ms')), ratio(theirs, newShape)]],
  );
}

export async function startup() {
  const sine =
    "import { render, sinosc } from 'wavegraph'; render(sinosc(1, 440), { duration: 1 });";
  const bare = 1000 * (await processCost(process.execPath, ['-e', '0'])).seconds;
  const ours = 1000 * (await processCost(process.execPath, script(sine))).seconds;
  printTable(
    'start-up: import the package and render a second of sine',
    ['wavegraph', 'node -e 0', 'Ratio'],
    [[figure(ours, ' ms'), figure(bare, ' ms'), ratio(ours, bare)]],
  );
}
