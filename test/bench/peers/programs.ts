import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { findProgram } from '../../support/tools.js';
import type { Missing } from './peer.js';

export const run = promisify(execFile);

export function missingPrograms(...programs: string[]): Missing | undefined {
  const absent = programs.filter((name) => !findProgram(name));
  return absent.length > 0 ? { missing: `needs ${absent.join(', ')} on the PATH` } : undefined;
}
