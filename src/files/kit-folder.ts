import { join, parse } from 'node:path';
import { PIECES, type Piece } from '../../nodes/drums/kits.js';
import { namesIn } from './folders.js';
import { openAudioFile } from './open.js';
import { absolutePathOf } from './paths.js';

/** The exact name if it is there, and otherwise the same name in another letter case. */
function folderOf(name: string, dir: string): string {
  const entries = namesIn('drumkit', dir);
  const alike = entries.find((entry) => entry.toLowerCase() === name.toLowerCase());
  return absolutePathOf(`${dir}/${entries.includes(name) ? name : (alike ?? name)}`);
}

function isAudio(path: string): boolean {
  try {
    openAudioFile(path);
    return true;
  } catch {
    return false;
  }
}

/** The file of each piece of the kit in `dir/name`. */
export function findKitFiles(name: string, dir: string | URL): Record<Piece, string> {
  const folder = folderOf(name, absolutePathOf(dir));
  const entries = namesIn('drumkit', folder);
  const files = PIECES.map((piece) => {
    const paths = entries
      .filter((entry) => parse(entry).name.toLowerCase() === piece)
      .map((entry) => join(folder, entry));
    // Editors leave files such as kick.asd beside kick.wav. If none is audio, loading one says why.
    return [piece, paths.find(isAudio) ?? paths[0]];
  });
  const missing = files.filter(([, path]) => !path).map(([piece]) => piece);
  if (missing.length === 0) return Object.fromEntries(files) as Record<Piece, string>;
  throw new Error(
    `drumkit: the kit in "${folder}" has no ${missing.join(', ')}. Add a file such as ${missing[0]}.wav`,
  );
}
