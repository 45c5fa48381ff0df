// Arrangements in time whose cost could grow with the square of their size, and graphs that must be refused.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as w from 'wavegraph';
import { figure, milliseconds, printTable, ratio } from './measure.js';
import { times, uneven } from './workloads.js';

const CUT_SECONDS = 0.1;
const note = (k) => w.sinosc(w.line(0.1, 0.2, 0), 200 + (k % 50));

const waiting = (effect) => (scale) =>
  w.mix(times(150 * scale, (k) => effect(note(k).timeshift(k * 0.1003))));

const ORDERS = {
  'in order': (k) => k,
  backwards: (k) => -k,
  shuffled: (k) => uneven(k),
};

/** Half of a source, in so many pieces. */
const cutsOf = (source, count, order) =>
  w.append(
    times(count, (k) => k)
      .sort((a, b) => order(a) - order(b))
      .map((k) => source.trim(2 * k * CUT_SECONDS, (2 * k + 1) * CUT_SECONDS)),
  );

/** Each takes a scale of 1 or 10. */
function arrangementsWith(long: string, short: string) {
  const [lfo, knob] = [w.sinosc(300, 0.2).add(900), w.control(0.5)];
  const buffer = w.render(w.noise(0.1), { duration: 10 });
  const notes = (scale) =>
    w.sequence(times(600 * scale, (k) => ({ time: k / 50, signal: note(k) })));
  const joined = (all, next) => w.mix(all.fadeOut(0.05), next.timeshift(all.duration - 0.05));
  return [
    ['150 shifted notes, each through a filter on one LFO', waiting((s) => s.lpf(lfo))],
    ['The same, each through a gain on one control', waiting((s) => s.gain(knob))],
    ['The same, each through a tremolo', waiting((s) => s.tremolo())],
    ...Object.entries(ORDERS).map(([name, order]) => [
      `60 cuts of a filtered and compressed file, ${name}`,
      (scale) => cutsOf(w.readSound(long).hpf(80).compressor(), 60 * scale, order),
    ]),
    [
      '60 cuts of a sequence, shuffled',
      (scale) => cutsOf(notes(scale), 60 * scale, ORDERS.shuffled),
    ],
    [
      '100 selections of one buffer',
      (scale) =>
        w.append(
          times(100 * scale, (k) => w.sample(buffer, { selStart: k / 200, selEnd: k / 200 + 0.1 })),
        ),
    ],
    [
      '30 files, each faded into the next',
      (scale) => times(30 * scale, () => w.readSound(short)).reduce(joined),
    ],
  ];
}

const REFUSED = {
  'Over a million nodes': () => times(1_000_001, () => -1).reduce((s, g) => s.gain(g), w.noise()),
  'An explosion of time offsets': () =>
    times(40, (k) => k).reduce((s, k) => w.mix(s, s.timeshift(1e-3 * 1.1 ** k)), w.noise()),
};

function timeToRefuse(signal) {
  const start = performance.now();
  try {
    w.render(signal, { duration: 10 });
  } catch (error) {
    if (/at most 1,000,000 nodes/.test(error.message)) return performance.now() - start;
    throw error;
  }
  throw new Error('it was not refused');
}

export async function costs() {
  const folder = mkdtempSync(join(tmpdir(), 'wavegraph-'));
  const recording = (name, duration) => w.save(w.noise(0.3), join(folder, name), { duration });
  const files = [await recording('long', 1200 * CUT_SECONDS), await recording('short', 0.5)];
  const rows = [];
  for (const [name, build] of arrangementsWith(...files)) {
    const large = await milliseconds(() => w.peak(build(10)));
    // The best single run of a small one would be one that leaves its garbage to the next.
    const small = (await milliseconds(() => times(10, () => w.peak(build(1))))) / 10;
    rows.push([name, figure(small, ' ms'), ratio(large, small)]);
  }
  rmSync(folder, { recursive: true });
  printTable('Arrangements in time', ['Graph', 'Time', 'At ten times the size'], rows);
  printTable(
    'Graphs that are too large',
    ['Graph', 'Refused after'],
    Object.entries(REFUSED).map(([name, build]) => [name, figure(timeToRefuse(build()), ' ms')]),
  );
}
