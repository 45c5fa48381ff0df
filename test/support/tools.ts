import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { TestContext } from 'vitest';

/** The full path of a program on the PATH, if it is there. */
export function findProgram(name: string) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** Skips the test for the given reason. Under CI=true nothing may be skipped, so it fails. */
export function skipOrFail(context: TestContext, reason: string) {
  if (process.env.CI === 'true') throw new Error(reason);
  context.skip(reason);
}

/** Lets the test go on only if all these programs are installed. */
export function needs(context: TestContext, ...programs: string[]) {
  const missing = programs.filter((name) => !findProgram(name));
  if (missing.length > 0) skipOrFail(context, `needs ${missing.join(', ')} on the PATH`);
}
