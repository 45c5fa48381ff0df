// Types the manual's `js repl` blocks, and the examples of the REPL's own functions, into the real
// REPL. A line that ends in `// a typo` must fail, and no other may.
import { expect, test } from 'vitest';
import { blocksIn, examplesIn, filesIn } from '../docs/snippets.js';
import { replWorkspace } from './prompt.js';

const { pipe } = replWorkspace();
const sessions = [
  ...filesIn('docs', /\.md$/).map((page) => ({
    name: page,
    snippets: blocksIn(page).filter(({ language }) => language === 'js repl'),
  })),
  { name: '@example', snippets: filesIn('src/repl', /\.ts$/).flatMap(examplesIn) },
].filter(({ snippets }) => snippets.length > 0);

test.for(sessions)('$name', async ({ snippets }) => {
  const input = snippets.map(({ code }) => code).join('');
  const output = await pipe(`${input}'the end'\n`);
  const failures = output.match(/^(Uncaught |Invalid REPL|Cannot |\w*Error: ).*/gm) ?? [];
  expect(failures).toEqual(
    input.match(/\/\/ a typo$/gm)?.map(() => expect.stringContaining('Did you mean')) ?? [],
  );
  expect(output).toContain("'the end'");
});
