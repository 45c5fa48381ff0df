import { chunks, mix, sequence } from 'wavegraph';
import { figure, milliseconds, nanosecondsPerFrame, printTable, ratio } from './measure.js';
import { SAMPLE_RATE } from './peers/peer.js';
import { assertMatches, notesReference } from './references.js';
import { note, noteTimes, polyVoice, SOUNDING_NOTES, times, uneven } from './workloads.js';

const NOTES = 20_000;

const events = (count) => noteTimes(count).map((time, index) => ({ time, signal: note(index) }));

const WAYS = {
  sequence: (count) => sequence(events(count)),
  'mix of shifts': (count) => mix(events(count).map(({ time, signal }) => signal.timeshift(time))),
};

function drain(signal) {
  let frames = 0;
  for (const [samples] of chunks(signal)) frames += samples.length;
  return frames;
}

/** What the scheduler adds to the cost of a voice, building and planning each note included. */
export async function notes() {
  const held = () => mix(times(SOUNDING_NOTES, (index) => note(index, 10)));
  const plain = (await nanosecondsPerFrame(held)) / SOUNDING_NOTES;
  const rows = [];
  for (const [name, build] of Object.entries(WAYS)) {
    assertMatches(name, build(100), notesReference(100));
    const few = await milliseconds(() => drain(build(NOTES / 10)));
    const many = await milliseconds(() => drain(build(NOTES)));
    const perVoice = (many * 1e6) / (NOTES * note(0).duration * SAMPLE_RATE);
    rows.push([name, figure(perVoice), figure(plain), ratio(perVoice, plain), ratio(many, few)]);
  }
  printTable(
    `notes: ${figure(NOTES)} tones, ${SOUNDING_NOTES} at once. Nanoseconds a frame for each sounding voice`,
    ['Written as', 'Scheduled', 'In a plain mix', 'Ratio', 'Time for 10× the notes'],
    rows,
  );

  const staggered = () => mix(times(256, (v) => polyVoice(v % 64).timeshift(uneven(v) / 10)));
  const speed = 1e9 / SAMPLE_RATE / (await nanosecondsPerFrame(staggered));
  console.log(`\n256 poly voices that start at uneven times: ${figure(speed, '×')} real time`);
}
