import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMidi } from '../../src/files/midi/read.js';
import { scratchFolder } from '../support/scratch.js';
import { bytes, chunk, integers, written } from './support.js';

const scratch = scratchFolder();
const read = (content: Uint8Array | string) => readMidi(written(scratch('song.mid'), content));
const spans = (content: Uint8Array) =>
  read(content).map(({ midi, time, duration }) => [
    midi,
    ...[time, duration].map((seconds) => +seconds.toFixed(9)),
  ]);

const big = (id: string, body: Uint8Array) =>
  chunk(id, body, { little: false }).subarray(0, 8 + body.length);
/** With 50 ticks to the beat and the default tempo, a tick is 10 ms. */
const header = (tracks: number, format = 1, division = 50) =>
  big('MThd', integers(2, [format, tracks, division], false));
const track = (...events: number[][]) => big('MTrk', bytes(...events, [0, 0xff, 0x2f, 0]));
const on = (ticks: number, key: number, channel = 0) => [ticks, 0x90 + channel, key, 127];
const off = (ticks: number, key: number, channel = 0) => [ticks, 0x80 + channel, key, 0];
const pedal = (ticks: number, value: number) => [ticks, 0xb0, 64, value];
const tempo = (ticks: number, microseconds: number) => [
  ticks,
  0xff,
  0x51,
  3,
  ...integers(3, [microseconds], false),
];

test('format 0, with running status and note-on at velocity 0', () => {
  const notes = read(
    bytes(header(1, 0), track([0, 0x92, 69, 127], [50, 69, 0], [0, 81, 64], [100, 81, 0])),
  );
  expect(notes).toEqual([
    { time: 0, duration: 0.5, midi: 69, freq: 440, velocity: 1, channel: 2, track: 0 },
    { time: 0.5, duration: 1, midi: 81, freq: 880, velocity: 64 / 127, channel: 2, track: 0 },
  ]);
});

test('a tempo change in one track applies to all, even in the middle of a note', () => {
  const content = bytes(
    header(3),
    track(tempo(50, 1_000_000)),
    big('XFIH', bytes('alien')),
    track(on(100, 62), off(50, 62)),
    track(on(0, 60), off(100, 60)),
  );
  expect(spans(content)).toEqual([
    [60, 0, 1.5],
    [62, 1.5, 1],
  ]);
  expect(read(content).map(({ track }) => track)).toEqual([2, 1]);
});

test('time code ignores the tempo', () => {
  const framesAndTicks = ((256 - 25) << 8) + 4;
  expect(
    spans(bytes(header(1, 0, framesAndTicks), track(tempo(0, 1), on(100, 60), off(50, 60)))),
  ).toEqual([[60, 1, 0.5]]);
});

test('the pedal holds notes of its channel until it lifts or the key is struck again', () => {
  const keys = track(
    on(0, 60),
    on(0, 40, 1),
    off(10, 60),
    off(0, 40, 1),
    on(20, 60),
    off(10, 60),
    on(10, 64),
    off(70, 64),
  );
  expect(spans(bytes(header(2), keys, track(pedal(5, 64), pedal(95, 63))))).toEqual([
    [60, 0, 0.3],
    [40, 0, 0.1],
    [60, 0.3, 0.7],
    [64, 0.5, 0.7],
  ]);
});

test('overlaps on one key end in order, and a note never released lasts to the end', () => {
  const notes = track(on(0, 60), on(10, 60), on(0, 70), off(10, 60), off(30, 60), off(50, 1));
  expect(spans(bytes(header(1), notes))).toEqual([
    [60, 0, 0.2],
    [60, 0.1, 0.4],
    [70, 0.1, 0.9],
  ]);
});

test.for([
  ['empty', ''],
  ['not a MIDI file', 'Some text'],
  ['header is cut short', header(1).subarray(0, 11)],
  ['format 2', header(1, 2)],
  ['division of 0', header(1, 1, 0)],
  ['only 1 of its 2 tracks', bytes(header(2), track())],
  ['track 1 is cut short', bytes(header(2), track(), track(on(0, 60)).subarray(0, -3))],
  ['track 0 has a bad event', bytes(header(1), track([0, 60, 100]))],
  ['track 0 has a bad tempo in event 1', bytes(header(1), track(on(0, 60), tempo(0, 0)))],
  ['bad data byte in event 0', bytes(header(1), track(on(0, 200)))],
] as const)('the error names the file and the cause: %s', ([cause, content]) => {
  expect(() => read(content)).toThrow(new RegExp(`song\\.mid.*${cause}`));
});

test('any damage gives sound notes or a clear error', () => {
  const good = bytes(
    header(2),
    track(tempo(0, 400_000), pedal(1, 127)),
    track(on(0, 60), off(9, 60)),
  );
  const edits = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(edits, (changes) => {
    const content = Buffer.from(good);
    for (const [position, value] of changes) content[position] = value;
    try {
      return read(content).every((note) =>
        Object.values(note).every((value) => value >= 0 && value < Infinity),
      );
    } catch (error) {
      return (error as Error).message.startsWith('Cannot read');
    }
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});
