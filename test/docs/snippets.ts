// Finds the code in the doc comments and the manual.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface Snippet {
  /** `file:line`. */
  readonly place: string;
  readonly code: string;
  /** What follows the opening fence, such as `ts` or `js repl`. */
  readonly language: string;
  /** The HTML comment that stands before it. */
  readonly marker?: string;
}

/** Paths from the project's root. */
export function filesIn(folder: string, pattern: RegExp, recursive = false) {
  const names = readdirSync(join(ROOT, folder), { recursive, encoding: 'utf8' });
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

export const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');

const placeOf = (file: string, { input, index }: RegExpExecArray) =>
  `${file}:${input.slice(0, index).split('\n').length}`;

export function examplesIn(file: string): Snippet[] {
  return [...read(file).matchAll(/\* @example\n([^]*?)^ *\*(?:\/| @)/gm)].map((match) => ({
    place: placeOf(file, match),
    code: match[1].replace(/^ *\* ?/gm, ''),
    language: 'ts',
  }));
}

export function blocksIn(file: string): Snippet[] {
  const block = /(?:<!-- (.*) -->\s+)?^( *)```(.*)\n([^]*?)^ *```$/gm;
  return [...read(file).matchAll(block)].map((match) => ({
    place: placeOf(file, match),
    code: match[4].replace(new RegExp(`^${match[2]}`, 'gm'), ''),
    language: match[3],
    marker: match[1],
  }));
}
