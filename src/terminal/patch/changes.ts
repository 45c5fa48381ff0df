// Notices when a patch's files change, by polling. Unlike fs.watch that follows a save by renaming,
// a symbolic link and a folder that is replaced, and it works on shared drives and in containers.
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { versionOf } from '../../files/disk.js';

const POLL_MILLISECONDS = 25;
/** An editor may remove a file and then write it, so one that is missing is given longer. */
const POLLS_IF_MISSING = 10;
const MISSING = 'missing';

function versionAt(path: string): string {
  try {
    return versionOf(statSync(path, { bigint: true }));
  } catch {
    return MISSING;
  }
}

/** The files that one run of a patch read, as they were just before. */
export class Snapshot {
  readonly #versions = new Map<string, string>();

  add(path: string): void {
    if (!this.#versions.has(path)) this.#versions.set(path, versionAt(path));
  }

  /**
   * Resolves to true once a file has changed and its editor has finished with it, and to false if
   * nothing has changed in `milliseconds`.
   */
  async changes(signal: AbortSignal, milliseconds: number): Promise<boolean> {
    const deadline = performance.now() + milliseconds;
    for (let [previous, steadyPolls] = ['', 0]; ;) {
      await sleep(POLL_MILLISECONDS, undefined, { signal });
      const current = Array.from(this.#versions.keys(), versionAt).join();
      steadyPolls = current === previous ? steadyPolls + 1 : 0;
      previous = current;
      if (current === [...this.#versions.values()].join()) {
        if (performance.now() > deadline) return false;
      } else if (steadyPolls >= (current.includes(MISSING) ? POLLS_IF_MISSING : 1)) return true;
    }
  }
}
