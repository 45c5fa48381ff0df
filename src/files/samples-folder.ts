import { join, parse } from 'node:path';
import { checkOne, type Signal } from '../../graph/index.js';
import { hit } from '../../nodes/drums/hit.js';
import { isFolder, namesIn } from './folders.js';
import { absolutePathOf, isPath } from './paths.js';

/** Told by name, since no file is opened before it is wanted. */
const AUDIO_FILE = /\.(wave?|aif[fc]?|flac|mp3|og[ga]|opus|m4a|aac|caf|w64|webm)$/i;

function pathsIn(folder: string): string[] {
  const visible = namesIn('samples', folder).filter((name) => !name.startsWith('.'));
  return visible.map((name) => join(folder, name));
}

const isSound = (path: string): boolean => AUDIO_FILE.test(path) && !isFolder(path);

/** Gives `target` a property that is worked out when it is first read. */
function defineLazily(target: object, key: string | number, make: () => unknown): void {
  let value: unknown;
  Object.defineProperty(target, key, { enumerable: true, get: () => (value ??= make()) });
}

function listOf(folder: string): readonly Signal[] {
  const list: Signal[] = [];
  pathsIn(folder)
    .filter(isSound)
    .forEach((path, index) => defineLazily(list, index, () => hit(path)));
  return Object.freeze(list);
}

/**
 * A kit for `drums`: each audio file in a folder is a sound of its name, and each subfolder a list
 * in name order. A file is loaded when a pattern names it. A pattern may use any letter case, and
 * writes `_` for a space.
 *
 * @example
 * await save(sinosc(decay(0.05), 880), 'blip');
 * drums('blip*4', samples('.')).gain(0.5);
 */
export function samples(dir: string | URL): Readonly<Record<string, Signal | readonly Signal[]>> {
  const folder = absolutePathOf(checkOne('samples', 'dir', dir, isPath));
  const paths = pathsIn(folder);
  const kit = {};
  for (const path of paths.filter(isFolder)) {
    defineLazily(kit, parse(path).base, () => listOf(path));
  }
  for (const path of paths.filter(isSound)) {
    const { name } = parse(path);
    if (!Object.hasOwn(kit, name)) defineLazily(kit, name, () => hit(path));
  }
  if (Object.keys(kit).length > 0) return Object.freeze(kit);
  throw new Error(`samples: the folder "${folder}" holds no audio file and no folder`);
}
