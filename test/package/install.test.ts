// The package as a user gets it. These tests need the npm registry, so `npm run test:package` runs them.
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { readSound, render } from 'wavegraph';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { soundServerPrograms, startSoundServer } from '../support/sound-server.js';
import { needs } from '../support/tools.js';
import { hoverText, typeErrors } from './typescript.js';

const inScratch = scratchFolder();
const tool = (name) => join(process.cwd(), 'node_modules', '.bin', name);

/** What `npm run` adds to the environment would point a nested npm at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(local_prefix|prefix)$/.test(name)),
);
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function project(name, ...installArgs) {
  const folder = inScratch(name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...installArgs);
  return folder;
}

let tarball;
beforeAll(() => {
  run('.', 'npm', 'pack', '--pack-destination', inScratch());
  const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
  tarball = inScratch(`${name}-${version}.tgz`);
});

function gitUrl() {
  const repository = inScratch('repository');
  const isSource = (path) => !['node_modules', 'dist', '.git', '.cache'].includes(basename(path));
  cpSync('.', repository, { recursive: true, filter: isSource });
  const git = (...args) =>
    run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args);
  git('init');
  git('add', '--all');
  git('commit', '--message', 'The working tree');
  return `git+${pathToFileURL(repository)}`;
}

const PATCH = `import { sinosc, type Signal } from 'wavegraph';
const note: Signal = sinosc(0.5, 440).trim(0, 0.25);
export default note;`;

function expectTheNote(path) {
  const samples = render(readSound(path)).getChannelData(0);
  const error = (x, frame) => Math.abs(x - 0.5 * Math.sin((2 * Math.PI * 440 * frame) / 48_000));
  expect(samples).toHaveLength(12_000);
  expect(Math.max(...samples.map(error))).toBeLessThan(1 / 32_768);
}

describe.each([
  ['a tarball', () => [tarball]],
  ['a tarball, with no install scripts', () => ['--ignore-scripts', tarball]],
  ['a git URL', () => [gitUrl()]],
])('installed from %s', (way, installArgs) => {
  let folder;
  const node = (code) => run(folder, process.execPath, '--input-type=module', '-e', code);
  beforeAll(() => void (folder = project(way, ...installArgs())));

  test('the library saves a file', () => {
    node("import { sinosc } from 'wavegraph'; await sinosc(0.5, 440).trim(0, 0.25).save('saved');");
    expectTheNote(join(folder, 'saved.wav'));
  });

  test('the decoder thread reads a FLAC file', (context) => {
    needs(context, 'sox');
    node("import { sinosc } from 'wavegraph'; await sinosc(0.5, 440).trim(0, 0.25).save('plain');");
    run(folder, 'sox', 'plain.wav', 'packed.flac');
    node("import { readSound } from 'wavegraph'; await readSound('packed.flac').save('unpacked');");
    expectTheNote(join(folder, 'unpacked.wav'));
  });

  test('the audio thread plays through the default backend', async (context) => {
    needs(context, ...soundServerPrograms);
    const server = await startSoundServer();
    try {
      const recording = server.record();
      const code = "import { konst } from 'wavegraph'; await konst(0.25).trim(0, 0.1).play().done;";
      await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], {
        cwd: folder,
        env: server.env,
      });
      await server.settle();
      expect(recording.channel(0).filter((x) => x === 0.25)).toHaveLength(4800);
    } finally {
      await server.stop();
    }
  });

  test('the command renders a patch in a folder with no package.json', () => {
    const bare = inScratch(`bare, ${way}`);
    mkdirSync(bare);
    writeFileSync(join(bare, 'patch.ts'), PATCH);
    run(bare, join(folder, 'node_modules/.bin/wavegraph'), 'render', 'patch.ts', 'out.wav');
    expectTheNote(join(bare, 'out.wav'));
  });
});

describe('the types', () => {
  let folder;
  beforeAll(() => void (folder = project('typed', '--ignore-scripts', tarball, 'fast-check')));

  const CONSUMER = `
    import { mix, midiToHz, readSound, render, saw, sinosc, type Signal } from 'wavegraph';
    import { rms } from 'wavegraph/testing';
    const bass: Signal = saw(midiToHz(33)).lpf(sinosc(600, 0.25).add(900), 4).pan(-0.2).trim(0, 8);
    const hz: number = midiToHz(69);
    const samples: Float32Array = render(bass).getChannelData(0);
    const name: string = await mix(bass, readSound('voice.mp3')).save('song', { format: 'int24' });
    console.log(hz, name, rms(samples));`;

  test('a strict program compiles with no @types installed', () => {
    expect(typeErrors(folder, CONSUMER)).toEqual([]);
  });

  test('so does one for a browser', () => {
    const page = `
      import { loadSound, toAudioNode } from 'wavegraph/browser';
      const context = new AudioContext();
      const voice = (await loadSound('voice.mp3')).lpf(800);
      const blob: Blob = voice.toWavBlob();
      (await toAudioNode(context, voice)).connect(context.destination);
      console.log(blob);`;
    expect(typeErrors(folder, page)).toEqual([]);
  });

  test('options and results can be named', () => {
    const program = `
      import { readInfo, saw, type AudioInfo, type ReverbOptions, type SaveOptions } from 'wavegraph';
      const [room, file]: [ReverbOptions, SaveOptions] = [{ decay: 1 }, { format: 'int24' }];
      const info: AudioInfo = readInfo(await saw(55).trim(0, 1).reverb(room).save('bass', file));`;
    expect(typeErrors(folder, program)).toEqual([]);
  });

  test("the engine's own members are hidden", () => {
    const program = "import { saw, Signal } from 'wavegraph'; saw(55).node; new Signal();";
    expect(typeErrors(folder, program)).toEqual([
      expect.stringContaining("'node' does not exist"),
      expect.stringContaining('is protected'),
    ]);
  });

  test('a wrong option does not compile', () => {
    const errors = typeErrors(folder, `${CONSUMER} bass.pan(0, { law: 'loud' });`);
    expect(errors).toEqual([expect.stringContaining('"loud"')]);
  });

  test.each([
    ['lpf', /low-pass/i],
    ['pan', /StereoPannerNode/],
    ['save', /WAV/],
  ])('an editor shows the doc comment of the method %s', (method, words) => {
    expect(hoverText(folder, CONSUMER, `.${method}(`)).toMatch(words);
  });
});

test('publint finds nothing', () => {
  expect(run('.', tool('publint'), 'run', tarball, '--strict')).toContain('All good');
});

test('the types resolve as the code does', () => {
  expect(run('.', tool('attw'), tarball)).toContain('No problems found');
});
