import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { assertSounds, FRAMES, peerPath, SAMPLE_RATE, TIMED_RUNS, type Peer } from './peer.js';
import { missingPrograms, run } from './programs.js';

const FAUST_MODES = [[], ['-vec']];
const COMPILER_FLAGS = ['-O3', '-march=native', '-ffast-math'];
const BLOCK_SIZES = [64, 256, 1024];

/** Faust compiled to C++, at the best of its two modes and three block sizes. */
export const nativeFaust: Peer = {
  name: 'Faust, native',
  async nanosecondsPerFrame(workload) {
    const missing = missingPrograms('faust', 'g++');
    if (missing) return missing;
    let best = Infinity;
    for (const mode of FAUST_MODES) {
      const binary = await build(peerPath('faust', `${workload}.dsp`), mode);
      for (const blockFrames of BLOCK_SIZES) {
        best = Math.min(best, await time(`Faust's ${workload}`, binary, blockFrames));
      }
    }
    return best;
  },
};

/** Builds are slow, so each is kept under a hash of all that goes into it. */
async function build(source: string, mode: string[]) {
  const harness = peerPath('faust', 'harness.cpp');
  const { stdout: faustVersion } = await run('faust', ['--version']);
  const { stdout: compilerVersion } = await run('g++', ['--version']);
  const texts = [source, harness].map((path) => readFileSync(path, 'utf8'));
  const inputs = [texts, mode, COMPILER_FLAGS, faustVersion, compilerVersion, cpus()[0]?.model];
  const hash = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  const folder = peerPath('.cache', hash.slice(0, 16));
  const binary = join(folder, 'harness');
  if (existsSync(binary)) return binary;

  mkdirSync(folder, { recursive: true });
  await run('faust', [...mode, '--timeout', '0', source, '-o', join(folder, 'program.h')]);
  await run('g++', [...COMPILER_FLAGS, '-I', folder, harness, '-o', `${binary}.partial`]);
  renameSync(`${binary}.partial`, binary);
  return binary;
}

async function time(label: string, binary: string, blockFrames: number) {
  const args = [SAMPLE_RATE, FRAMES, blockFrames, 1 + TIMED_RUNS].map(String);
  const { stdout } = await run(binary, args);
  const [, ...timedRuns] = stdout.trim().split('\n');
  const times = timedRuns.map((line) => {
    const [nanoseconds, rms] = line.split(' ').map(Number);
    assertSounds(label, rms);
    return nanoseconds / FRAMES;
  });
  return Math.min(...times);
}
