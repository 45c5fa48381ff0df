import type { ChildProcessByStdio } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { childProcess } from '../child-process.js';
import { installed } from '../installed.js';
import type { Format } from './device.js';

export type Child = ChildProcessByStdio<Writable, Readable, null>;
type ChildJob = 'probe' | 'play';

/** What a child says on its standard output, a byte at a time. */
export const Report = {
  /** There is a device. */
  ready: 1,
  /** The `speaker` package is absent, or was never compiled. */
  notInstalled: 2,
  /** The device has taken one more packet. */
  taken: 3,
  underrun: 4,
} as const;

/** A playing child hands its input to the device in packets of 10 ms. */
export function packetFrames(sampleRate: number): number {
  return Math.ceil(sampleRate / 100);
}

/** Yarn's Plug'n'Play loads itself by flags like these, and without them no package is found. */
const PLUG_N_PLAY_FLAGS = /--[\w-]+[ =](?:"[^"]*\.pnp\.[^"]*"|\S*\.pnp\.\S*)/g;

/** In which `process.execPath` runs a script of ours, with none of the program's own Node.js flags. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    NODE_OPTIONS: process.env.NODE_OPTIONS?.match(PLUG_N_PLAY_FLAGS)?.join(' '),
    // In Electron that path is the app, which would otherwise start a second time.
    ELECTRON_RUN_AS_NODE: '1',
  };
}

/** Runs native code where it can neither crash us nor write ALSA's complaints on the terminal. */
export function startChild(job: ChildJob, { sampleRate, channels }: Format): Child {
  const entry = installed().resolve('#dist/speaker-process.js');
  const child = childProcess().spawn(
    process.execPath,
    [entry, job, `${sampleRate}`, `${channels}`],
    {
      stdio: ['pipe', 'pipe', 'ignore'],
      // Out of reach of Ctrl-C, which a REPL survives. The child ends when its input closes.
      detached: true,
      windowsHide: true,
      env: {
        ...childEnvironment(),
        // With this set, ALSA's PulseAudio plugin stalls for good once `speaker` has filled it.
        PULSE_LATENCY_MSEC: job === 'play' ? undefined : process.env.PULSE_LATENCY_MSEC,
      },
    },
  );
  // A broken pipe means that the child has ended, which is noticed by itself.
  child.stdin.on('error', () => {});
  return child;
}

/** A sound server that is stuck never answers. */
const PATIENCE_MILLISECONDS = 15_000;

/** The child's first report, or nothing if it ends without one. */
export function firstReport(child: Child): Promise<number | undefined> {
  const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MILLISECONDS);
  return new Promise<number | undefined>((resolve, reject) => {
    child.stdout.once('data', (reports: Uint8Array) => resolve(reports[0]));
    child.once('close', () => resolve(undefined));
    child.on('error', reject);
  }).finally(() => clearTimeout(timer));
}

export function hasEnded(child: Child): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** Killing is the one way to close `speaker` that is quick, and safe in the middle of a write. */
export async function endChild(child: Child): Promise<void> {
  if (hasEnded(child)) return;
  child.ref();
  await new Promise((resolve) => child.once('exit', resolve).kill('SIGKILL'));
}
