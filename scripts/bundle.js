// Bundles every file in src/entries/ into dist/. Each file that Node.js has to load costs about half
// a millisecond, so what the package always needs is gathered into three.
import { readdirSync, rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { shipEsbuildClient } from './esbuild-client.js';
import { shipMidiBinaries } from './midi-binaries.js';
import { workletDefinition } from './worklet.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** These play no signal, and start sooner for sharing no file with those that do. */
const SMALL_ENTRIES = /^(codec|input|speaker|stall)-/;

/** A group of the modules that all these entries load, but for those that an earlier group has. */
function loadedBy(name, entries) {
  let loaded;
  const modulesOf = (entry, graph) => {
    const ids = new Set([join(root, `src/entries/${entry}.ts`)]);
    for (const id of ids) graph.getModuleInfo(id)?.importedIds.forEach((each) => ids.add(each));
    return ids;
  };
  return {
    debugName: name,
    name(id, graph) {
      loaded ??= entries.map((entry) => modulesOf(entry, graph));
      return loaded.every((ids) => ids.has(id)) ? name : null;
    },
  };
}

const GROUPS = [
  loadedBy('engine', ['index', 'browser', 'render-worker']),
  loadedBy('portable', ['index', 'browser']),
  loadedBy('node', ['index']),
];

const define = await workletDefinition();
const plugins = [shipEsbuildClient(root)];

function bundle(names, groups) {
  return build({
    cwd: root,
    input: names.map((name) => join(root, 'src/entries', name)),
    platform: 'node',
    external: (id) => !isAbsolute(id) && !id.startsWith('.') && id !== 'esbuild',
    transform: { target: 'node20', define },
    plugins,
    output: {
      dir: 'dist',
      chunkFileNames: 'chunks/[name]-[hash].js',
      codeSplitting: { groups },
      comments: false,
    },
  });
}

const entries = readdirSync(`${root}src/entries`);
rmSync(`${root}dist/chunks`, { recursive: true, force: true });
await bundle(
  entries.filter((name) => !SMALL_ENTRIES.test(name)),
  GROUPS,
);
await bundle(
  entries.filter((name) => SMALL_ENTRIES.test(name)),
  [],
);
shipMidiBinaries(root);
