// `npm run docs:images`: draws docs/images/ from the patch that docs/getting-started.md prints.
// It calls what `wavegraph plot` calls, at a size that keeps the files small.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PATCH = 'riff.ts';
const WIDTH = 760;

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const page = readFileSync('docs/getting-started.md', 'utf8');
const patch = page.split('```ts\n').find((block) => block.startsWith(`// ${PATCH}`));
if (!patch) throw new Error(`docs/getting-started.md has no block that starts "// ${PATCH}"`);

// One bundle, so that the patch and the plot share one copy of the library.
await build({
  stdin: {
    contents: `${patch.split('```')[0]}export { draw } from './src/plot/draw.js';`,
    loader: 'ts',
    resolveDir: process.cwd(),
  },
  alias: { wavegraph: './src/entries/index.ts' },
  outfile: 'scripts/docs/dist/images.js',
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  logLevel: 'error',
});
const { default: sound, draw } = await import('./dist/images.js');

const options = { title: PATCH, width: WIDTH };
console.log(draw('plot', sound, 'docs/images/waveform.png', { ...options, height: 280 }));
console.log(draw('spectrogram', sound, 'docs/images/spectrogram.png', { ...options, height: 380 }));
