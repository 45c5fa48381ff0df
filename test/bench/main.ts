// `npm run bench` runs every part but the soaks, and `npm run bench -- notes edit` only those.
import { cpus } from 'node:os';
import { cliffs } from './cliffs.js';
import { cores, timeOneSave } from './cores.js';
import { costs } from './costs.js';
import { input, INPUT_SOAKS } from './devices.js';
import { largeSlot, latency, patterns, soak } from './live.js';
import { printTable } from './measure.js';
import { nodes } from './nodes.js';
import { notes } from './notes.js';
import { midiFiles } from './perform.js';
import { pitchAndTime } from './pitch-and-time.js';
import { edit, file, startup, timeOneEdit } from './processes.js';
import { processing } from './processing.js';
import { quality } from './quality.js';
import { recordings } from './recordings.js';
import { measureOneGraph, scaling } from './scaling.js';
import { scripts, synthesis, timeFourRenders } from './synthesis.js';

const soundQuality = () =>
  printTable('Sound quality', ['Measure', 'Measured', 'Target'], quality());

const PARTS = {
  synthesis,
  scripts,
  notes,
  perform: midiFiles,
  file,
  recordings,
  processing,
  cores,
  edit,
  startup,
  nodes,
  quality: soundQuality,
  pitch: pitchAndTime,
  cliffs,
  scaling,
  costs,
  latency,
  slot: largeSlot,
  input,
  patterns,
};
const ONLY_IF_ASKED = { ...INPUT_SOAKS, soak };
const ALL_PARTS = { ...PARTS, ...ONLY_IF_ASKED };
const IN_NEW_PROCESS = { timeFourRenders, timeOneEdit, measureOneGraph, timeOneSave };

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(ALL_PARTS, name));
if (asked[0] === '--call') {
  console.log(JSON.stringify(await IN_NEW_PROCESS[asked[1]](...asked.slice(2))));
} else if (unknown) {
  console.error(
    `There is no part "${unknown}". The parts are ${Object.keys(ALL_PARTS).join(', ')}.`,
  );
  process.exitCode = 2;
} else {
  console.log(`${cpus()[0]?.model.trim()}, Node.js ${process.versions.node}`);
  for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) await ALL_PARTS[name]();
}
