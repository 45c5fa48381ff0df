// `play` and `watch`, heard through a real sound server. The sounds are steady levels and slow
// ramps, which say what is playing whether or not a busy machine causes a gap.
import { renameSync, rmSync } from 'node:fs';
import { afterAll, describe, expect, test, type TestContext } from 'vitest';
import {
  soundServerPrograms,
  startSoundServer,
  until,
  type SoundServer,
} from '../support/sound-server.js';
import { needs } from '../support/tools.js';
import { patchOf, workspace } from './command.js';

const { at, write, run, start } = workspace();
let server: SoundServer | undefined;
afterAll(() => server?.stop());

async function startHeard(context: TestContext, ...args: string[]) {
  needs(context, ...soundServerPrograms);
  server ??= await startSoundServer();
  await server.settle();
  const recording = server.record();
  context.onTestFinished(() => void recording.stop());
  /** Waits for the left channel to be at this level, from now on. */
  async function hears(level: number) {
    await server!.settle();
    const from = recording.frames;
    await until(`the level ${level}`, () => recording.channel(0).includes(level, from));
  }
  return { ...start(args, { env: server.env }), recording, hears };
}

describe('play', () => {
  test('every frame is heard, and then it exits by itself', async (context) => {
    write('short.ts', patchOf('w.constant(10001 / 48000, 2, 0.5)'));
    const { ended, recording } = await startHeard(context, 'play', 'short.ts', '--volume', '0.5');
    const { status, stdout } = await ended;
    await server!.settle();
    expect([status, stdout]).toEqual([
      0,
      'Playing short.ts (0.21 s, stereo, 48,000 Hz). Ctrl-C stops it.\n',
    ]);
    expect(recording.channel(1).filter((sample) => sample === 0.25)).toHaveLength(10001);
  });

  test('Ctrl-C fades an endless sound out', async (context) => {
    write('endless.ts', patchOf('w.konst(0.5).stereo()'));
    const { child, ended, recording, hears } = await startHeard(context, 'play', 'endless.ts');
    await hears(0.5);
    child.kill('SIGINT');
    expect((await ended).status).toBe(130);
    await server!.settle();
    const samples = recording.channel(0);
    // A cut would leave no level between the two.
    const fade = samples.subarray(samples.lastIndexOf(0.5)).filter((x) => x > 0 && x < 0.5);
    expect(fade.length).toBeGreaterThan(0.5 / 0.035);
    expect(samples.at(-1)).toBe(0);
  });

  test('with no device it fails with one line that names the remedy', async () => {
    const { status, stdout, stderr } = await run('play', write('any.ts', patchOf('w.konst(0)')));
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/^wavegraph: No sound device was found\. .*PulseAudio.*\n$/);
  });
});

describe('watch', () => {
  /** The left channel tells the version, and the right one the time that its state has run. */
  const version = (level: number | string) =>
    patchOf(`w.stereo(w.konst(${level}), w.phasor(0.001))`);

  test('swaps in each kind of save, keeps its state, and plays on through errors', async (context) => {
    write('set.ts', version(0.125));
    const { child, ended, sees, hears, recording } = await startHeard(context, 'watch', 'set.ts');
    await hears(0.125);

    write('set.ts', version(0.25));
    await hears(0.25);

    renameSync(at(write('set.ts~', version(0.375))), at('set.ts'));
    await hears(0.375);

    write('set.ts', version('0.5).lfp(1'));
    await sees(/set\.ts:2: .*Did you mean lpf\?\n {2}2 │ export default .*lfp/);
    await hears(0.375);

    write('set.ts', `import { level } from './parts/level.js';\n${version('level')}`);
    await sees(/set\.ts:1: Could not resolve/);
    write('parts/level.ts', 'export const level = 0.5;');
    await hears(0.5);

    write('parts/level.ts', '\nexport const level = ;');
    await sees(/parts\/level\.ts:2: Unexpected ";"/);
    await hears(0.5);
    write('parts/level.ts', 'export const level = 0.625;');
    await hears(0.625);

    const clock = recording.channel(1).filter((sample) => sample > 0);
    const setbacks = clock.filter((sample, frame) => sample < clock[frame - 1] - 1e-6);
    expect(setbacks).toHaveLength(0);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 130, stderr: '' });
  });

  test('a sound that has ended is heard again at the next save', async (context) => {
    write('note.ts', patchOf('w.constant(0.3, 2, 0.25)'));
    const { recording, hears } = await startHeard(context, 'watch', 'note.ts');
    await until('the note', () => recording.channel(0).includes(0.25));
    await server!.settle(0.5);
    await hears(0);
    write('note.ts', patchOf('w.constant(0.3, 2, 0.5)'));
    await until('the second note', () => recording.channel(0).includes(0.5));
  });

  test('outlasts an empty file, a hang, a deletion and the lack of a device', async (context) => {
    needs(context, 'script');
    const { child, ended, sees } = start(['watch', write('new.ts', '')], { terminal: true });
    await sees(/has no default export/);
    write('new.ts', `setInterval(() => console.log('tick'), 20);\n${version(0)}`);
    await sees(/Playing new\.ts[^]*No sound device/);
    write('new.ts', `console.log('waiting'); await new Promise(() => {});`);
    await sees(/waiting/);
    write('new.ts', `console.log('looping'); for (;;);`);
    await sees(/looping/);
    child.stdin.write('\x03');
    await sees(/Interrupted by Ctrl-C/);
    rmSync(at('new.ts'));
    await sees(/Could not resolve/);
    write('new.ts', `setTimeout(() => { throw Error('late') }, 200);\n${version(0)}`);
    await sees(/Swapped in new\.ts/);
    // The first version's timer ended with it.
    expect(await sees(/new\.ts:1: late/)).not.toContain('tick');
    child.stdin.write('\x03');
    const { status, stdout } = await ended;
    expect([status, stdout.match(/No sound device/g)?.length]).toEqual([130, 1]);
  });

  test('refuses what is no patch', async () => {
    const [absent, audio] = await Promise.all([run('watch', 'absent.ts'), run('watch', 'a.wav')]);
    expect(absent).toMatchObject({
      status: 1,
      stderr: 'wavegraph: Cannot watch "absent.ts": there is no such file\n',
    });
    expect(audio).toMatchObject({ status: 1, stderr: expect.stringContaining('a patch is a .ts') });
  });
});
