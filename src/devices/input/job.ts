// The native packages for input run in a child process, where they can neither crash us, nor write
// ALSA's complaints on the terminal, nor keep a program from ending.
import type { ChildProcess } from 'node:child_process';
import { childProcess } from '../../child-process.js';
import { installed } from '../../installed.js';
import { childEnvironment } from '../child.js';

export type Job =
  | { readonly type: 'listMidi' | 'listAudio' }
  | { readonly type: 'midi'; readonly port: string | undefined }
  | { readonly type: 'record'; readonly device: string | undefined; readonly channels: number };

/** The names of some ports, or why there are none. */
export interface Listing {
  readonly names: string[];
  readonly problem?: string;
}

/** The child ends when it is killed, or when this process does. `onEnd` comes after its last report. */
export function startJob<Report>(
  job: Job,
  hear: (report: Report) => void,
  onEnd: () => void,
): ChildProcess {
  const entry = installed().resolve('#dist/input-process.js');
  const child = childProcess().fork(entry, [JSON.stringify(job)], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
    // Out of reach of Ctrl-C, which a REPL survives. On Windows it would open a console.
    detached: process.platform !== 'win32',
    execArgv: [],
    env: childEnvironment(),
  });
  return child
    .on('message', (report) => hear(report as Report))
    .on('error', onEnd)
    .on('disconnect', onEnd);
}

/** A sound server that is stuck never answers. */
const PATIENCE_MILLISECONDS = 15_000;

export async function listInChild(type: 'listMidi' | 'listAudio'): Promise<Listing> {
  const problem = `the system does not list its ${type === 'listMidi' ? 'MIDI ports' : 'audio inputs'}`;
  let child: ChildProcess | undefined;
  const listing = await new Promise<Listing>((resolve) => {
    const giveUp = (): void => resolve({ names: [], problem });
    child = startJob({ type }, resolve, giveUp);
    setTimeout(giveUp, PATIENCE_MILLISECONDS).unref();
  });
  child?.kill('SIGKILL');
  return listing;
}
