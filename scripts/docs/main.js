// Writes docs/reference/ and the REPL's help from the doc comments. With --check it writes nothing,
// and fails if they are stale. Either way it fails if an export lacks its comment or its example.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { extractTopics } from './extract.js';
import { arrange, pagesOf } from './pages.js';

const ENTRIES = {
  wavegraph: 'src/entries/index.ts',
  'wavegraph/browser': 'src/entries/browser.ts',
  'wavegraph/testing': 'src/entries/testing.ts',
  repl: 'src/repl/functions.ts',
};
const FOLDER = 'docs/reference';
const HELP = 'src/repl/topics.json';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const topics = arrange(extractTopics(ENTRIES));

const files = new Map([...pagesOf(topics)].map(([name, text]) => [`${FOLDER}/${name}`, text]));
// A topic to a line keeps differences short.
files.set(HELP, `[\n${topics.map((topic) => JSON.stringify(topic)).join(',\n')}\n]\n`);

const read = (path) => existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const present = existsSync(FOLDER) ? readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`) : [];
const stale = [...new Set([...files.keys(), ...present])].filter(
  (path) => read(path) !== files.get(path),
);
const problems = topics
  .filter(({ entry, text, example }) => entry && !(text && example))
  .map(({ name, source }) => `${source}: ${name} needs a doc comment with an @example`);

if (process.argv.includes('--check')) {
  problems.push(...stale.map((path) => `${path} is stale. Run: npm run docs`));
} else {
  mkdirSync(FOLDER, { recursive: true });
  for (const path of stale) {
    if (files.has(path)) writeFileSync(path, files.get(path));
    else rmSync(path);
  }
  console.log(`${topics.length} topics in ${files.size} files, of which ${stale.length} changed`);
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
