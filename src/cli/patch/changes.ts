// Notices when a patch's files change, by polling. Unlike fs.watch that follows a save by renaming, a
// symbolic link and a folder that is replaced, and it works on shared drives and in containers.
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MILLISECONDS = 25;
const MISSING = 'missing';

function versionOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return [ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return MISSING;
  }
}

/** The files that one run of a patch read, as they were just before. */
export class Snapshot {
  readonly #versions = new Map<string, string>();

  add(path: string): void {
    if (!this.#versions.has(path)) this.#versions.set(path, versionOf(path));
  }

  /**
   * Resolves to true once a file has changed and its editor has finished with it, and to false if
   * nothing has changed in `milliseconds`.
   */
  async changes(signal: AbortSignal, milliseconds = Infinity): Promise<boolean> {
    const paths = [...this.#versions.keys()];
    const original = [...this.#versions.values()].join();
    const deadline = performance.now() + milliseconds;
    for (let [previous, steadyPolls] = [original, 0]; ;) {
      await sleep(POLL_MILLISECONDS, undefined, { signal });
      const current = paths.map(versionOf).join();
      steadyPolls = current === previous ? steadyPolls + 1 : 0;
      previous = current;
      // An editor may remove a file and then write it, so one that is missing gets longer.
      if (current !== original && steadyPolls >= (current.includes(MISSING) ? 10 : 1)) return true;
      if (current === original && performance.now() > deadline) return false;
    }
  }
}
