import { constants, rmSync, type Stats } from 'node:fs';
import { access, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { codeOf } from '../system-errors.js';

/** A file in the making, which leaves its target alone until `commit`. */
interface Draft {
  write(bytes: Uint8Array): Promise<void>;
  commit(): Promise<void>;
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

/** Unlike `realpath`, this follows a link to a file that is not there yet. */
async function followLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : followLinks(resolve(await realpath(dirname(path)), link));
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

/** Starts a file beside the target, so that one rename can put it in the target's place. */
export async function startDraft(path: string): Promise<Draft> {
  const old = await statIfThere(path);
  if (old && !old.isFile()) return writeThrough(path);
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
  return {
    write: (bytes) => handle.writeFile(bytes),
    async commit() {
      if (old) {
        // Only root may give a file away, and some file systems have no permissions.
        await handle.chown(old.uid, old.gid).catch(ignore);
        await handle.chmod(old.mode).catch(ignore);
      }
      await handle.close();
      await rename(temporary, target);
      forget();
    },
    async discard() {
      await handle.close().catch(ignore);
      await rm(temporary, { force: true }).catch(ignore);
      forget();
    },
  };
}
