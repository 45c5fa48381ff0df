import { basename, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { is, isLocation } from '../../graph/index.js';

export const isPath = is.kind<string | URL>('a path or a file: URL', isLocation);

/** The path that a `file:` URL names, as an object or a string. Any other string is a path. */
export function pathOf(path: string | URL): string {
  return typeof path === 'string' && !/^file:\//i.test(path) ? path : fileURLToPath(path);
}

/** The name of a file to write: the path, with an extension such as `.wav` unless it ends so. */
export function withExtension(path: string | URL, extension: string): string {
  const given = pathOf(path);
  if (given.endsWith('/') || given.endsWith(sep) || ['.', '..'].includes(basename(given))) {
    throw new RangeError(`Cannot write to "${given}": it names a folder. Add a name for the file`);
  }
  return given.toLowerCase().endsWith(extension) ? given : given + extension;
}
