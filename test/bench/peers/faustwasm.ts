import { readFileSync } from 'node:fs';
import { importPackageFile, installPackages } from './packages.js';
import { bestOfFive, FRAMES, peerPath, SAMPLE_RATE, timeRender } from './peer.js';
import type { Missing, Peer, Workload } from './peer.js';

/** WebAssembly has no flush-to-zero mode, and this is what Faust's own web tools pass instead. */
const FLAGS = '-ftz 2';
const BLOCK_FRAMES = 1024;

let loading: ReturnType<typeof load> | undefined;
let compilations = 0;

/** Rendering alone: compiling is left out, in faustwasm's favour. */
export const faustwasm: Peer = {
  name: 'faustwasm',
  async nanosecondsPerFrame(workload) {
    const missing = await installPackages();
    if (missing) return missing;
    const program = await compile(workload);
    return bestOfFive(async () => {
      const processor = await program.createOfflineProcessor(SAMPLE_RATE, BLOCK_FRAMES);
      return timeRender(`faustwasm's ${workload}`, () => processor.render([], FRAMES)[0]);
    });
  },
};

/** The `edit` workload: from the text of `poly` to its first block, with the compiler warm. */
export async function faustwasmEditMilliseconds(): Promise<number | Missing> {
  const missing = await installPackages();
  if (missing) return missing;
  return bestOfFive(async () => {
    const start = performance.now();
    const program = await compile('poly');
    const processor = await program.createOfflineProcessor(SAMPLE_RATE, BLOCK_FRAMES);
    timeRender("faustwasm's edit", () => processor.render([], BLOCK_FRAMES)[0]);
    return performance.now() - start;
  });
}

async function compile(workload: Workload) {
  const { faust, compiler } = await (loading ??= load());
  const text = readFileSync(peerPath('faust', `${workload}.dsp`), 'utf8');
  // A name that it has seen would be answered from its cache.
  const name = `${workload}${compilations++}`;
  return new faust.FaustMonoDspGenerator().compile(compiler, name, text, FLAGS);
}

async function load() {
  const faust = await importPackageFile('@grame/faustwasm/dist/esm/index.js');
  const library = await faust.instantiateFaustModuleFromFile(
    peerPath('node_modules/@grame/faustwasm/libfaust-wasm/libfaust-wasm.js'),
  );
  return { faust, compiler: new faust.FaustCompiler(new faust.LibFaust(library)) };
}
