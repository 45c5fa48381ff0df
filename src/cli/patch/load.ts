import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { show, type Signal } from '../../../graph/index.js';
import { isSound, signalOf } from '../../sinks/sound.js';
import { bundlePatch } from './bundle.js';

export interface Patch {
  readonly signal: Signal;
  /** Stops the timers that it has set. */
  dispose(): void;
}

function metaOf(filename: string): object {
  return { url: pathToFileURL(filename).href, filename, dirname: dirname(filename) };
}

/** `setInterval` and `setTimeout` for one patch, so that its timers can end with it. */
function ownTimers(): { setters: unknown[]; clear(): void } {
  const timers = new Set<NodeJS.Timeout>();
  const setters = [setInterval, setTimeout].map(
    (set) =>
      (callback: (...args: unknown[]) => void, milliseconds?: number, ...args: unknown[]) => {
        const timer = set(() => {
          if (set === setTimeout) timers.delete(timer);
          callback(...args);
        }, milliseconds);
        timers.add(timer);
        return timer;
      },
  );
  return { setters, clear: () => timers.forEach(clearTimeout) };
}

function soundOf(path: string, exported: unknown): Signal {
  if (isSound(exported)) return signalOf(path, exported);
  throw new TypeError(
    exported === undefined ||
      (show(exported) === 'an object' && Object.keys(exported!).length === 0)
      ? `"${path}" has no default export. End it with a line like: export default sinosc(0.2, 440)`
      : `the default export of "${path}" must be a signal or an AudioSchedule, not ${show(exported)}`,
  );
}

/** Runs a module and all its own files afresh, as if `importer` had imported it. */
async function run(
  name: string,
  importer: string,
  timerSetters: unknown[],
  onFile: (path: string) => void = () => {},
): Promise<{ default?: unknown }> {
  const { script, modules } = await bundlePatch(name, dirname(importer), onFile);
  const host = { modules, metaOf, exports: {} };
  // Unlike a script of node:vm, code from `eval` may use import() with no flag.
  await (0, eval)(script)(host, createRequire(importer), ...timerSetters);
  return host.exports;
}

/** What an `import` from a module in the working folder would give. */
export function loadModule(name: string): Promise<object> {
  return run(name, resolve('repl'), [setInterval, setTimeout]);
}

/** Runs a patch afresh. `onFile` hears of each source file that it is made of. */
export async function loadPatch(path: string, onFile?: (path: string) => void): Promise<Patch> {
  const timers = ownTimers();
  try {
    const exports = await run(resolve(path), resolve(path), timers.setters, onFile);
    return { signal: soundOf(path, await exports.default), dispose: timers.clear };
  } catch (error) {
    timers.clear();
    throw error;
  }
}
