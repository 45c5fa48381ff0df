import { figure, nanosecondsPerFrame, printTable, ratio } from './measure.js';
import { isMissing, peers, type Workload } from './peers/index.js';
import * as references from './references.js';
import * as workloads from './workloads.js';

const NAMES: Workload[] = ['additive', 'poly', 'strings', 'chain'];

/** The four graphs that the peers can also play. */
export async function synthesis() {
  const rows = [];
  for (const name of NAMES) {
    const error = references.assertMatches(
      name,
      workloads[name](),
      references[`${name}Reference`](),
    );
    const theirs = [];
    for (const peer of peers) theirs.push(await peer.nanosecondsPerFrame(name));
    const ours = await nanosecondsPerFrame(() => workloads[name]());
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
