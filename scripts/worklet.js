// An AudioWorklet needs a script of its own. Ours travels as a string inside the browser entry, so
// that no bundler has to know of it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** The one package that is copied in. It keeps its licence at the end of its README. */
function fftNotice() {
  const readme = readFileSync(createRequire(import.meta.url).resolve('fft.js/README.md'), 'utf8');
  return `/* Includes fft.js. ${/^Copyright[^]*SOFTWARE\./m.exec(readme)[0]} */`;
}

/** A `define` option for esbuild or Vite, which gives src/browser/load-worklet.ts its source. */
export async function workletDefinition() {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../src/browser/worklet.ts', import.meta.url))],
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2023',
    footer: { js: fftNotice() },
    logLevel: 'warning',
  });
  return { WORKLET_SOURCE: JSON.stringify(outputFiles[0].text) };
}
