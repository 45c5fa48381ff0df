import * as library from '../entries/index.js';
import * as functions from './functions.js';
import { hushablePlay } from './performing.js';

/** What the prompt starts with. There, it is also what an import of `wavegraph` gives. */
export const SCOPE = {
  ...library,
  ...functions,
  play: Object.defineProperty(hushablePlay, 'name', { value: 'play' }),
};

/** The names of the prompt's own functions that no definition hides. */
export function intactFunctions(): string[] {
  return Object.entries(functions)
    .filter(([name, own]) => Reflect.get(globalThis, name) === own)
    .map(([name]) => name);
}
