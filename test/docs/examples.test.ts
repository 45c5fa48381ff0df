// Runs every `@example`, every patch in docs/examples/, and the code blocks of README.md and
// docs/*.md.
//
// The blocks of a page run in order, in one folder, where any audio or MIDI file that they name
// exists.
// - `ts` and `js` blocks see what earlier ones declared. On a page with no import from 'wavegraph',
//   the whole library is in scope. A signal that a statement makes is rendered.
// - A block whose first line is a comment like `// bass.ts` is also saved under that name.
// - `sh` blocks run with `wavegraph` on the PATH. Those that call npm, git or another npx tool are
//   about the checkout, which is .ci/run's job.
// - `js repl` blocks are typed into the real REPL by test/repl/tutorial.test.ts.
// - Other languages are output or pictures.
//
// Two markers may stand before a block:
//   <!-- not run: the reason -->   It needs a person, a browser or a network.
//   <!-- throws -->                It must fail.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { afterAll, describe, expect, test, vi, type TestContext } from 'vitest';
import * as library from 'wavegraph';
import * as testing from 'wavegraph/testing';
import { CLI } from '../cli/command.js';
import { scratchFolder } from '../support/scratch.js';
import {
  soundServerPrograms,
  startSoundServer,
  type SoundServer,
} from '../support/sound-server.js';
import { needs } from '../support/tools.js';
import { createScope, listen, makeFilesFor } from './evaluate.js';
import { blocksIn, examplesIn, filesIn, read, ROOT, type Snippet } from './snippets.js';

const at = scratchFolder();
let server: SoundServer | undefined;
afterAll(async () => {
  process.chdir(ROOT);
  await server?.stop();
});

function enter(name: string) {
  const folder = at(name.replace(/\W/g, '-'));
  mkdirSync(folder, { recursive: true });
  process.chdir(folder);
}

/** Whatever plays does so into a private sound server. */
async function provideFor(code: string, context: TestContext) {
  needs(context, ...new Set(code.match(/\b(sox|ffmpeg|espeak-ng) /g)?.map((word) => word.trim())));
  if (!/\bplay\b/.test(code)) return;
  needs(context, ...soundServerPrograms);
  server ??= await startSoundServer();
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
}

async function runShell(code: string) {
  await makeFilesFor(code);
  const script = `wavegraph() { "$NODE" "$CLI" "$@"; }\n${code.replaceAll('npx wavegraph', 'wavegraph')}`;
  const env = { ...process.env, NODE: process.execPath, CLI };
  const running = promisify(execFile)('bash', ['-eo', 'pipefail', '-c', script], {
    env,
    timeout: 60_000,
  });
  running.child.stdin!.end();
  await running;
}

function canRun({ language, code, marker }: Snippet) {
  if (marker?.startsWith('not run:')) return false;
  if (language === 'sh') return !/\b(npm|git|npx(?! wavegraph)) /.test(code);
  return language === 'ts' || language === 'js';
}

describe('@example', () => {
  const examples = ['graph', 'nodes', 'src']
    .flatMap((folder) => filesIn(folder, /\.ts$/, true))
    // The REPL's own examples are typed into it, and test/browser runs the browser's.
    .filter((file) => !/^src.(repl|browser)\b/.test(file))
    .flatMap(examplesIn);

  test.for(examples)('$place', async ({ place, code }, context) => {
    await provideFor(code, context);
    enter(place);
    const kit = /^src.(testing|analysis)/.test(place) ? { ...testing, fc } : {};
    await createScope({ ...library, ...kit })(code);
  });
});

describe('a patch in docs/examples is heard, and does not clip', () => {
  test.for(filesIn('docs', /^examples.[^/\\]*\.[jt]s$/, true))('%s', async (file) => {
    process.chdir(ROOT);
    const peak = listen((await import(join(ROOT, file))).default, 4);
    expect(peak).toBeGreaterThan(0.01);
    expect(peak).toBeLessThanOrEqual(1);
  });
});

const pages = ['README.md', ...filesIn('docs', /\.md$/)];
describe.for(pages.filter((page) => blocksIn(page).some(canRun)))('%s', (page) => {
  const run = createScope(read(page).includes("from 'wavegraph'") ? {} : library);

  test.for(blocksIn(page).filter(canRun))('$place', async ({ code, language, marker }, context) => {
    await provideFor(code, context);
    enter(page);
    const name = /^\/\/ ([\w-]+\.[jt]s)\b/.exec(code)?.[1];
    if (name) writeFileSync(name, code);
    const outcome = language === 'sh' ? runShell(code) : run(code);
    await (marker === 'throws' ? expect(outcome).rejects.toThrow() : outcome);
  });
});

test('a faulty snippet is caught', async () => {
  enter('faulty');
  await expect(createScope(library)('saw(55).lpf(-1);')).rejects.toThrow('lpf: freq');
  await expect(createScope(library)('saw(55;')).rejects.toThrow();
  await expect(createScope(library)('saw(55).map(() => missing);')).rejects.toThrow('missing');
  await expect(createScope({})("import { saw } from 'wavegraph'; tri(55);")).rejects.toThrow('tri');
  await expect(runShell('wavegraph info absent.ts | cat')).rejects.toThrow('no such file');
});
