import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { peerPath, type Missing } from './peer.js';
import { run } from './programs.js';

let installation: Promise<Missing | undefined> | undefined;

/** Installs this folder's own packages, unless they already match its lock file. */
export function installPackages() {
  return (installation ??= install());
}

/** Imports one file of an installed package. The bundler cannot follow this, and must not. */
export function importPackageFile(path: string) {
  return import(pathToFileURL(peerPath('node_modules', path)).href);
}

async function install(): Promise<Missing | undefined> {
  const lock = peerPath('package-lock.json');
  const installedLock = peerPath('node_modules', '.installed-lock.json');
  if (existsSync(installedLock) && readFileSync(installedLock).equals(readFileSync(lock))) return;
  try {
    await run('npm', ['ci', '--ignore-scripts', '--no-audit', '--prefix', peerPath()]);
  } catch (error) {
    return {
      missing: `could not be installed: ${(error as Error).message.split('\n', 2).join(' ')}`,
    };
  }
  copyFileSync(lock, installedLock);
}
