// The command runs patches with esbuild. That package has an install script, over which pnpm fails an
// install. So we depend on its binaries, which have none, and ship the file that drives them.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** It refuses to run under any other name than lib/main.js. */
const CLIENT = 'lib/main.js';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Copies it into dist/esbuild/, and gives the plugin that points our imports there. */
export function shipEsbuildClient(root) {
  const manifest = createRequire(import.meta.url).resolve('esbuild/package.json');
  const ours = readJson(join(root, 'package.json')).optionalDependencies;
  for (const [name, version] of Object.entries(readJson(manifest).optionalDependencies)) {
    if (ours[name] !== version) {
      throw new Error(`package.json must have "${name}": "${version}" in optionalDependencies`);
    }
  }
  const folder = join(root, 'dist/esbuild');
  mkdirSync(join(folder, 'lib'), { recursive: true });
  for (const file of [CLIENT, 'LICENSE.md']) {
    copyFileSync(join(dirname(manifest), file), join(folder, file));
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  return {
    name: 'esbuild-client',
    resolveId: {
      filter: { id: /^esbuild$/ },
      handler: () => ({ id: `#dist/esbuild/${CLIENT}`, external: true }),
    },
  };
}
