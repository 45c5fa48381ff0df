import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readInfo, readSound, render } from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { takeHeader } from '../../src/files/writing/take.js';
import { soundServerPrograms, startSoundServer, until } from '../support/sound-server.js';
import { needs } from '../support/tools.js';
import { replWorkspace } from './prompt.js';

const { at, write, pipe, open } = replWorkspace();
const leftOf = (name: string) => render(readSound(at(name))).getChannelData(0);
const sizeOf = (name: string) => statSync(at(name), { throwIfNoEntry: false })?.size ?? 0;

/** Waits for so many more seconds of stereo floats to be recorded. */
async function grows(name: string, seconds: number) {
  const goal = sizeOf(name) + seconds * 48000 * 8;
  await until(`${name} to grow`, () => sizeOf(name) > goal);
}

test('with no device, a take shows that edits, typos, a knob and leaving make no click', async () => {
  const { child, ended, ask } = await open();
  await ask(`const knob = control(1)\n.record set\n`, /Recording to set\.wav/);
  for (const [line, answer] of [
    [`live('a', sinosc(knob, 220)), 'on'`, /on'/],
    [`live('a', sinosc(knob, 230)), 'edited'`, /edited/],
    [`live('a', sinosc(knob, 240).lfp(1))`, /Did you mean lpf/],
    [`live('a', sinosc(knob, 240).map(() => missing))`, /missing is not defined/],
    [`knob.set(0.1), 'turned'`, /turned/],
  ] as const) {
    await ask(`${line}\n`, answer);
    await grows('set.wav', 0.3);
  }
  await ask(
    '.status\n',
    /bar +\d+, beat [1-4] of 4\nslots +a\ntempo +120 bpm\n.*no sound device.*\nload +[\d.]+%\nunderruns +\d+\nrecording +set\.wav/,
  );
  child.stdin.end();
  const { status, stdout } = await ended;
  expect([status, stdout.match(/No sound device/g)?.length]).toEqual([0, 1]);

  const samples = leftOf('set.wav');
  expect(largestStep(samples)).toBeLessThan(0.035);
  // From its start to its end it never fell silent, and it ended at 230 Hz and a tenth of its
  // level.
  const sound = samples.subarray(samples.findIndex(Boolean), samples.findLastIndex(Boolean));
  expect(sound.some((sample, frame) => sample === 0 && sound[frame + 1] === 0)).toBe(false);
  const ending = sound.subarray(-4800 - 960, -960);
  expect(Math.max(...ending)).toBeCloseTo(0.1, 4);
  expect(ending.filter((sample, frame) => sample >= 0 && ending[frame - 1] < 0)).toHaveLength(23);
  expect(Math.abs(samples.at(-1)!)).toBeLessThan(0.001);
});

test('a quantised slot starts on the beat of the tempo that was set', async () => {
  const { child, ended, ask } = await open();
  await ask(`bpm(300)\nbeats(2)\n.record beat.wav\n`, /300\n0\.4\n/);
  await grows('beat.wav', 0.05);
  await ask(`live('a', constant(0.01, 1, 0.5), { quantize: 2 }), 'sent'\n`, /sent/);
  await grows('beat.wav', 0.6);
  child.stdin.end();
  await ended;
  const samples = leftOf('beat.wav');
  expect(samples.findIndex(Boolean) % (0.4 * 48000)).toBe(0);
  expect(samples.find(Boolean)).toBe(0.5);
});

test('slots reach the speaker, and hush also stops play', async (context) => {
  needs(context, ...soundServerPrograms);
  const server = await startSoundServer();
  context.onTestFinished(server.stop);
  const recording = server.record();
  const { child, ended } = await open({ env: server.env });
  async function hear(line: string, level: number) {
    const from = recording.frames;
    child.stdin.write(`${line}\n`);
    const isSteady = () =>
      recording
        .channel(0)
        .subarray(-9600)
        .every((sample) => sample === level);
    await until(`${level} after ${line}`, () => recording.frames > from + 9600 && isSteady());
  }
  await hear(`live('a', konst(0.25)); live('b', konst(0.125))`, 0.375);
  await hear(`unlive('a')`, 0.125);
  await hear(`konst(0.5).stereo().play()`, 0.625);
  await hear(`hush()`, 0);
  child.stdin.end();
  expect(await ended).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Player\(at 0 s\)/),
  });
});

test('mistakes name what was typed, and a take is never overwritten', async () => {
  write('old.wav', 'precious');
  const text = await pipe(
    `live(saw(55))\nbpm(-1)\nunlive('bas')\n.record old\n.record no/where\n.record\n`,
  );
  expect(text.trimEnd().split('\n')).toEqual([
    'TypeError: live: name must be a string, not a signal',
    expect.stringMatching(/^RangeError: bpm: bpm must be a number above 0/),
    expect.stringMatching(/^RangeError: unlive: there is no slot "bas"/),
    'Cannot record to "old.wav": it exists already. Choose another name',
    'Cannot record to "no/where.wav": its folder does not exist',
    expect.stringMatching(/^Nothing is being recorded/),
  ]);
  expect(readFileSync(at('old.wav'), 'utf8')).toBe('precious');
});

test('a take is whole after a kill', async (context) => {
  needs(context, 'sox');
  const { child, ended, ask } = await open();
  await ask(`live('a', konst(0.5))\n.record "cut short.wav"\n`, /Recording/);
  await grows('cut short.wav', 0.3);
  child.kill('SIGKILL');
  await ended;
  expect(readInfo(at('cut short.wav')).duration).toBeGreaterThan(0.25);
  const { status, stderr } = spawnSync('sox', ['-V2', at('cut short.wav'), '-n'], {
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([0, '']);
});

test("a take's header keeps its size when it turns into RF64", () => {
  const [short, long] = [1, 2 ** 30].map((frames) =>
    Buffer.from(takeHeader({ sampleRate: 48000, channels: 2, frames })),
  );
  expect([short.toString('latin1', 0, 4), long.toString('latin1', 0, 4)]).toEqual(['RIFF', 'RF64']);
  expect(long.length).toBe(short.length);
  expect(short.readUInt32LE(4)).toBe(short.length);
});
