import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { basename, resolve, sep } from 'node:path';
import type { ByteSource } from './bytes.js';
import { unreadable } from './layout.js';

export interface DiskSource extends ByteSource {
  /** Differs once the file has been changed or replaced. */
  readonly version: string;
  close(): void;
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EEXIST: 'it exists already. Choose another name',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  ELOOP: 'its symbolic links form a loop',
  EMFILE: 'too many files are open',
};

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** A system error in plain words. */
export function reasonOf(error: unknown): string {
  return REASONS[codeOf(error) ?? ''] ?? (error as Error).message;
}

/** The same for a file that was to be created, where only its folder can be missing. */
export function writingReasonOf(error: unknown): string {
  return codeOf(error) === 'ENOENT' ? 'its folder does not exist' : reasonOf(error);
}

/** The name of a file to write: the path, with an extension such as `.wav` unless it ends so. */
export function withExtension(path: string | URL, extension: string): string {
  const given = pathOf(path);
  if (given.endsWith('/') || given.endsWith(sep) || ['.', '..'].includes(basename(given))) {
    throw new RangeError(`Cannot write to "${given}": it names a folder. Add a name for the file`);
  }
  return given.toLowerCase().endsWith(extension) ? given : given + extension;
}

/** The path that a `file:` URL names, as an object or a string. Any other string is a path. */
export function pathOf(path: string | URL): string {
  return typeof path === 'string' && !/^file:\//i.test(path) ? path : fileURLToPath(path);
}

/** Closes the files of an iterator that its user has dropped half-way. */
const abandoned = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

export function openDiskSource(path: string | URL): DiskSource {
  const name = resolve(pathOf(path));

  function explained<Result>(operation: () => Result): Result {
    try {
      return operation();
    } catch (cause) {
      const error = unreadable({ name }, reasonOf(cause), { cause });
      throw Object.assign(error, { code: codeOf(cause) });
    }
  }

  // Before opening, which on a named pipe would wait for a writer.
  const kind = explained(() => statSync(name));
  if (kind.isDirectory()) throw unreadable({ name }, 'it is a folder');
  if (!kind.isFile()) throw unreadable({ name }, 'it is a pipe or a device, not a file');

  // `read` and `close` hold on to this, and may outlive the object that they come in.
  const handle = { descriptor: explained(() => openSync(name, 'r')), isOpen: true };
  abandoned.register(handle, handle.descriptor, handle);
  const { dev, ino, size, mtimeNs, ctimeNs } = fstatSync(handle.descriptor, { bigint: true });
  return {
    name,
    size: Number(size),
    version: [dev, ino, size, mtimeNs, ctimeNs].join(),
    read(position, target) {
      if (!handle.isOpen) throw unreadable({ name }, 'it has been closed');
      for (let done = 0; done < target.length;) {
        const left = target.length - done;
        const count = explained(() =>
          readSync(handle.descriptor, target, done, left, position + done),
        );
        if (count === 0) throw unreadable({ name }, 'it shrank while it was being read');
        done += count;
      }
    },
    close() {
      if (!handle.isOpen) return;
      handle.isOpen = false;
      abandoned.unregister(handle);
      closeSync(handle.descriptor);
    },
  };
}

/** Has the file open only while `use` runs. */
export function withDiskSource<Result>(
  path: string | URL,
  use: (source: DiskSource) => Result,
): Result {
  const source = openDiskSource(path);
  try {
    if (source.size === 0) throw unreadable(source, 'it is empty');
    return use(source);
  } finally {
    source.close();
  }
}
