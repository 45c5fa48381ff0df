// Runs the editor's text as the command runs a patch.
import * as rxjs from 'rxjs';
import { transform } from 'sucrase';
import * as library from 'wavegraph/browser';
import { hintFor } from '../src/cli/hints.js';
import { runPatch, type Patch } from '../src/cli/patch/run.js';
import { messageOf } from '../src/format.js';

/** What a patch can import. */
export const MODULES = new Map<string, object>([
  ['wavegraph', library],
  ['wavegraph/browser', library],
  ['rxjs', rxjs],
]);

/** The patch's name in stack traces. */
const SCRIPT = 'wavegraph-patch';

function importModule(name: string): object {
  const module = MODULES.get(name);
  if (!module) {
    throw new Error(
      `Cannot import "${name}". The playground has ${[...MODULES.keys()].join(', ')}`,
    );
  }
  // `then` is asked for by `await import(…)`.
  const exports: Record<string | symbol, unknown> = {
    ...module,
    __esModule: true,
    then: undefined,
  };
  return new Proxy(exports, {
    get(_, key) {
      if (typeof key === 'symbol' || key in exports) return exports[key];
      throw new Error(`No matching export in "${name}" for import "${key}"`);
    },
  });
}

/** The result is a function and not a module, because a browser never frees a module. */
export function loadPatch(source: string): Promise<Patch> {
  return runPatch('the patch', async (timerSetters) => {
    // Sucrase leaves each statement on its line.
    const { code } = transform(source, {
      transforms: ['typescript', 'imports'],
      disableESTransforms: true,
    });
    const body = code.replace(/\bimport\.meta\b/g, '({ url: document.baseURI })');
    const script = `async (exports, require, setInterval, setTimeout) => { ${body}\n}`;
    const exports = {};
    await (0, eval)(`${script}\n//# sourceURL=${SCRIPT}`)(exports, importModule, ...timerSetters);
    return exports;
  });
}

export interface Failure {
  readonly text: string;
  /** Counted from 1. */
  readonly line?: number;
}

export function failureOf(error: unknown): Failure {
  const { loc, stack = '' } = Object(error) as { loc?: { line: number }; stack?: string };
  const line = loc?.line ?? (Number(new RegExp(`${SCRIPT}:(\\d+)`).exec(stack)?.[1]) || undefined);
  const message = messageOf(error)
    // Sucrase's own note of the place, and its way of spelling a call to an import.
    .replace(/ \(\d+:\d+\)$/, '')
    .replace(/\b_\w+\.(\w+)(\.call\b)?/g, '$1');
  const hint = hintFor(message, Object.keys(library));
  return { text: `${line ? `Line ${line}: ` : ''}${message}${hint ? `. ${hint}` : ''}`, line };
}
