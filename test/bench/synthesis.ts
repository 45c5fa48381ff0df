import { render } from 'wavegraph';
import { figure, inNewProcess, nanosecondsPerFrame, printTable, ratio } from './measure.js';
import { isMissing, peers, type Workload } from './peers/index.js';
import { nativeFaust } from './peers/native-faust.js';
import { bestOfFive, FRAMES, SAMPLE_RATE } from './peers/peer.js';
import * as references from './references.js';
import * as workloads from './workloads.js';

const { additive, inharmonic, MIXED_VOICES, shapeOf } = workloads;
const NAMES: Workload[] = ['additive', 'poly', 'strings', 'chain'];

/** Each with its reference, and with the work that Faust is timed on and its share of that. */
const GRAPHS = {
  ...Object.fromEntries(
    NAMES.map((name) => [name, [workloads[name], references[`${name}Reference`], name, 1]]),
  ),
  inharmonic: [
    () => additive(256, inharmonic),
    () => references.additiveReference(256, inharmonic),
    'additive',
    1,
  ],
  mixed: [
    workloads.mixed,
    () => references.polyReference(MIXED_VOICES, shapeOf),
    'poly',
    MIXED_VOICES / 64,
  ],
};

/** The four graphs that the peers can also play. */
export async function synthesis() {
  const rows = [];
  for (const name of NAMES) {
    const [build, reference] = GRAPHS[name];
    const error = references.assertMatches(name, build(), reference());
    const theirs = [];
    for (const peer of peers) theirs.push(await peer.nanosecondsPerFrame(name));
    const ours = await nanosecondsPerFrame(() => build());
    const cells = theirs.map((ns) =>
      isMissing(ns) ? figure(ns) : `${figure(ns)} (${ratio(ns, ours)})`,
    );
    rows.push([name, figure(ours), ...cells, figure(error, ' dB')]);
  }
  printTable(
    'Nanoseconds a frame, and in brackets how many times as fast wavegraph is',
    ['Workload', 'wavegraph', ...peers.map((peer) => peer.name), 'Error against float64'],
    rows,
  );
}

/** Runs in a new process. Gives the milliseconds of four renders, each of a graph that is built anew. */
export async function timeFourRenders(name: string) {
  const demo = name === 'demo' && (await import('../../docs/examples/demo.js')).default;
  return workloads.times(4, () => {
    const start = performance.now();
    if (demo) render(demo);
    else render(GRAPHS[name][0](), { sampleRate: SAMPLE_RATE, duration: FRAMES / SAMPLE_RATE });
    return performance.now() - start;
  });
}

async function firstAndBest(name: string) {
  let best = Infinity;
  const first = await bestOfFive(async () => {
    const all = await inNewProcess('timeFourRenders', name);
    best = Math.min(best, ...all);
    return all[0];
  });
  return [first, best];
}

/** What a script gets, whose code V8 has yet to optimise. */
export async function scripts() {
  const rows = [];
  for (const [name, [build, reference, inFaust, share]] of Object.entries(GRAPHS)) {
    references.assertMatches(name, build(), reference());
    const faust = await nativeFaust.nanosecondsPerFrame(inFaust);
    const theirs = isMissing(faust) ? faust : (share * faust * FRAMES) / 1e6;
    const ours = await firstAndBest(name);
    rows.push([
      name,
      ...ours.map((ms) => `${figure(ms, ' ms')} (${ratio(theirs, ms)})`),
      ratio(...ours),
    ]);
  }
  const demo = await firstAndBest('demo');
  rows.push(['The demo', ...demo.map((ms) => figure(ms, ' ms')), ratio(...demo)]);
  printTable(
    'Four renders in a new process, and in brackets how many times as fast as native Faust',
    ['Graph', 'The first', 'The best', 'First against best'],
    rows,
  );
}
