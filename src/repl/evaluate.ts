import { isBuiltin } from 'node:module';
import { breakably } from '../terminal/interruption.js';
import { rewrite } from './rewrite.js';
import { SCOPE } from './scope.js';

/** We share the global object with the user, and could not go on without these. */
const NODE_GLOBALS = new Set(Object.getOwnPropertyNames(globalThis));

/** Imports as a module in the working folder would. Local files are read afresh each time. */
async function load(name: string): Promise<object> {
  if (name === 'wavegraph') return SCOPE;
  if (isBuiltin(name) || name.startsWith('wavegraph/')) return import(name);
  const { loadModule } = await import('../terminal/patch/load.js');
  return loadModule(name);
}

/** Runs one input. The value comes in an array, so that a promise is shown and not awaited. */
export async function evaluate(input: string): Promise<[value?: unknown]> {
  const { script, defines } = await rewrite(input);
  const taken = defines.find((name) => NODE_GLOBALS.has(name));
  if (taken) throw new SyntaxError(`${taken} belongs to Node.js. Choose another name`);
  // Unlike a script of node:vm, code from `eval` may use import() with no flag.
  const run = (0, eval)(script) as (loader: typeof load) => Promise<[unknown] | undefined>;
  return (await breakably(() => run(load))) ?? [];
}
