import { once } from 'node:events';
import { constants, rmSync, type Stats } from 'node:fs';
import {
  access,
  link,
  lstat,
  open,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  type FileHandle,
} from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { childProcess } from '../../child-process.js';
import { codeOf } from '../system-errors.js';

/** A file in the making, which leaves its target alone until `commit`. */
interface Draft {
  write(bytes: Uint8Array): Promise<void>;
  /** `finalHeader` is written over the start, where that can still be reached. */
  commit(finalHeader?: Uint8Array): Promise<void>;
  discard(): Promise<void>;
}

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** Has a temporary file removed if the process exits. Returns the way to call that off. */
function removeOnExit(path: string): () => void {
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(path);
  return () => {
    unfinished.delete(path);
    if (unfinished.size === 0) process.off('exit', removeUnfinished);
  };
}

async function statIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** The file that the system means. Unlike `realpath`, this finds one that is not there yet. */
async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const file = join(folder, basename(path));
  const target = await readlink(file).catch(() => undefined);
  if (target === undefined) return file;
  // `join` would cancel a `link/..` in the target as text.
  return followLinks(isAbsolute(target) ? target : `${folder}${sep}${target}`);
}

function ignore(): void {}

/** A pipe or a device has no old content to protect, and must not be replaced by a file. */
async function writeThrough(path: string): Promise<Draft> {
  const handle = await open(path, 'w');
  return {
    write: (bytes) => handle.writeFile(bytes),
    commit: () => handle.close(),
    discard: () => handle.close().catch(ignore),
  };
}

/**
 * Copies the access control list and the extended attributes, for which Node.js has no call. Where
 * `cp` is not GNU's, or the file system has none, nothing happens.
 */
async function copyAttributes(from: string, to: FileHandle): Promise<void> {
  if (process.platform !== 'linux') return;
  // Given a name and not a descriptor, cp could make the file again after it has been discarded.
  const words = ['--attributes-only', '--preserve=mode,xattr', '--', from, '/proc/self/fd/3'];
  await once(
    childProcess().spawn('cp', words, { stdio: ['ignore', 'ignore', 'ignore', to.fd] }),
    'exit',
  );
}

/** A link counts as something, even if it leads nowhere. */
async function refuseIfTaken(path: string): Promise<void> {
  if (!(await lstat(path).catch(ignore))) return;
  throw Object.assign(new Error(`"${path}" exists`), { code: 'EEXIST' });
}

/** Unlike `rename`, `link` fails if another program has just taken the name. */
async function renameUnlessTaken(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch {
    // Some file systems have no hard links.
    await refuseIfTaken(to);
    return rename(from, to);
  }
  await rm(from);
}

/** Starts a file beside the target, so that one rename can put it in the target's place. */
export async function startDraft(path: string, { overwrite = true } = {}): Promise<Draft> {
  const old = await statIfThere(path);
  if (old && !old.isFile()) return writeThrough(path);
  if (!overwrite) await refuseIfTaken(path);
  // A rename asks only the folder's permission, and would replace a read-only file.
  if (old) await access(path, constants.W_OK);

  const target = await followLinks(path);
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  const temporary = join(dirname(target), `.wavegraph-${unique}.tmp`);
  const forget = removeOnExit(temporary);
  const handle = await open(temporary, 'wx', old?.mode).catch((error) => {
    forget();
    throw error;
  });
  const copying = old && copyAttributes(target, handle).catch(ignore);
  return {
    write: (bytes) => handle.writeFile(bytes),
    async commit(finalHeader) {
      if (finalHeader) await handle.write(finalHeader, 0, finalHeader.length, 0);
      if (old) {
        await copying;
        // Only root may give a file away, and some file systems have no permissions.
        await handle.chown(old.uid, old.gid).catch(ignore);
        await handle.chmod(old.mode).catch(ignore);
      }
      await handle.close();
      await (overwrite ? rename : renameUnlessTaken)(temporary, target);
      forget();
    },
    async discard() {
      await handle.close().catch(ignore);
      await rm(temporary, { force: true }).catch(ignore);
      forget();
    },
  };
}
