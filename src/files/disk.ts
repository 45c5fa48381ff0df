import { closeSync, fstatSync, openSync, readSync, statSync, type BigIntStats } from 'node:fs';
import type { ByteSource } from './bytes.js';
import { unreadable } from './layout.js';
import { absolutePathOf } from './paths.js';
import { codeOf, reasonOf } from './system-errors.js';

export interface DiskSource extends ByteSource {
  readonly version: string;
  readonly descriptor: number;
  close(): void;
}

/** Closes the files of an iterator that its user has dropped half-way. */
const abandoned = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** Differs once a file has been changed or replaced. */
export function versionOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return [dev, ino, size, mtimeNs, ctimeNs].join();
}

function explained<Result>(name: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (cause) {
    const error = unreadable({ name }, reasonOf(cause), { cause });
    throw Object.assign(error, { code: codeOf(cause) });
  }
}

export function openDiskSource(path: string | URL): DiskSource {
  const name = absolutePathOf(path);
  // Before opening, which on a named pipe would wait for a writer.
  const kind = explained(name, () => statSync(name));
  if (kind.isDirectory()) throw unreadable({ name }, 'it is a folder');
  if (!kind.isFile()) throw unreadable({ name }, 'it is a pipe or a device, not a file');
  return sourceOfDescriptor(
    name,
    explained(name, () => openSync(name, 'r')),
  );
}

/** The source takes over the duty to close the descriptor. */
export function sourceOfDescriptor(name: string, descriptor: number): DiskSource {
  // `read` and `close` hold on to this, and may outlive the object that they come in.
  const handle = { descriptor, isOpen: true };
  abandoned.register(handle, handle.descriptor, handle);
  const stats = fstatSync(handle.descriptor, { bigint: true });
  return {
    name,
    descriptor,
    size: Number(stats.size),
    version: versionOf(stats),
    read(position, target) {
      if (!handle.isOpen) throw unreadable({ name }, 'it has been closed');
      for (let done = 0; done < target.length;) {
        const left = target.length - done;
        const count = explained(name, () =>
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
