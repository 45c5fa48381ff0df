import { readdirSync, statSync } from 'node:fs';
import { codeOf, reasonOf } from './system-errors.js';

const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  ENOTDIR: 'it is not a folder',
};

/** A link that leads nowhere, or to itself, is no folder. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The names in a folder, in order. */
export function namesIn(caller: string, folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (cause) {
    const reason = REASONS[codeOf(cause) ?? ''] ?? reasonOf(cause);
    throw new Error(`${caller}: cannot read the folder "${folder}": ${reason}`, { cause });
  }
}
