import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

/** For `needs(context, ...soundServerPrograms)`. */
export const soundServerPrograms = ['pulseaudio', 'parec'];

/** Milliseconds on the system's monotonic clock, which all processes and threads share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

/** Polls until `find` gives something other than undefined or false, and returns that. */
export async function until<T>(what: string, find: () => T | undefined | false, seconds = 20) {
  for (const deadline = now() + seconds * 1000; now() < deadline; await sleep(5)) {
    const found = find();
    if (found !== undefined && found !== false) return found;
  }
  throw new Error(`Waited ${seconds} s for ${what}`);
}

/** An environment whose sound settings all lie in `folder`, so nothing reaches a real speaker. */
export function privateSoundEnv(folder: string): NodeJS.ProcessEnv {
  mkdirSync(join(folder, 'run'), { recursive: true, mode: 0o700 });
  // As the whole of ALSA's configuration, this also hides the machine's own cards.
  writeFileSync(join(folder, 'alsa.conf'), 'pcm.default { type pulse }\n');
  return {
    ...process.env,
    HOME: folder,
    XDG_CONFIG_HOME: folder,
    XDG_RUNTIME_DIR: join(folder, 'run'),
    PULSE_SERVER: `unix:${join(folder, 'socket')}`,
    PULSE_SINK: undefined,
    ALSA_CONFIG_PATH: join(folder, 'alsa.conf'),
    JACK_DEFAULT_SERVER: 'wavegraph-absent',
  };
}

const SLAB_SAMPLES = 2 ** 20;

/** What the sink has played since `record()` was called. It grows until `stop()`. */
export class Recording {
  frames = 0;
  /** An object for each chunk would make collections so long that they hold the server up. */
  readonly #slabs: Float32Array[] = [];
  readonly #chunkEnds: number[] = [];
  readonly #chunkTimes: number[] = [];

  constructor(
    readonly channels: number,
    readonly stop: () => void,
  ) {}

  append(samples: Float32Array) {
    for (let i = 0, at = this.frames * this.channels; i < samples.length; i++, at++) {
      if (at % SLAB_SAMPLES === 0) this.#slabs.push(new Float32Array(SLAB_SAMPLES));
      this.#slabs.at(-1)![at % SLAB_SAMPLES] = samples[i];
    }
    this.frames += samples.length / this.channels;
    this.#chunkEnds.push(this.frames);
    this.#chunkTimes.push(now());
  }

  /** One channel's samples so far. */
  channel(index: number) {
    const result = new Float32Array(this.frames);
    for (let frame = 0, at = index; frame < this.frames; frame++, at += this.channels) {
      result[frame] = this.#slabs[Math.floor(at / SLAB_SAMPLES)][at % SLAB_SAMPLES];
    }
    return result;
  }

  /** When a frame reached this process, by `now()`. A busy event loop here makes that late. */
  timeOf(frame: number) {
    const chunk = this.#chunkEnds.findIndex((end) => frame >= 0 && frame < end);
    if (chunk < 0) throw new RangeError(`Frame ${frame} is not among the ${this.frames} recorded`);
    return this.#chunkTimes[chunk];
  }
}

export type SoundServer = Awaited<ReturnType<typeof startSoundServer>>;

/**
 * Starts a private PulseAudio whose null sink runs in real time and records bit-exactly. Given the
 * `folder` of one that has stopped, it takes that one's place.
 */
export async function startSoundServer({
  sampleRate = 48000,
  channels = 2,
  folder = mkdtempSync(join(tmpdir(), 'wavegraph-sound-')),
} = {}) {
  const env = privateSoundEnv(folder);
  const socket = join(folder, 'socket');
  const format = ['format=float32le', `rate=${sampleRate}`, `channels=${channels}`];
  const recordings = new Set<Recording>();
  const children: ChildProcess[] = [];
  let recordedFrames = 0;

  function start(program: string, args: string[]) {
    const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
    children.push(child);
    return child;
  }

  function kill() {
    for (const child of children) child.kill('SIGKILL');
  }

  async function stop() {
    process.off('exit', kill);
    const running = children.filter((child) => child.exitCode === null && !child.signalCode);
    kill();
    await Promise.all(running.map((child) => once(child, 'exit')));
    rmSync(folder, { recursive: true, force: true });
  }

  function startRecorder() {
    const options = ['raw', 'device=sink.monitor', 'latency-msec=5', ...format];
    const recorder = start(
      'parec',
      options.map((option) => `--${option}`),
    );
    let rest = Buffer.alloc(0);
    recorder.stdout.on('data', (data: Buffer) => {
      const bytes = Buffer.concat([rest, data]);
      const whole = bytes.length - (bytes.length % (4 * channels));
      const samples = new Float32Array(new Uint8Array(bytes.subarray(0, whole)).buffer);
      rest = bytes.subarray(whole);
      recordedFrames += samples.length / channels;
      for (const recording of recordings) recording.append(samples);
    });
  }

  process.on('exit', kill);
  try {
    start('pulseaudio', [
      ...['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '--disable-shm=yes'],
      `--load=module-null-sink sink_name=sink ${format.join(' ')} norewinds=1`,
      `--load=module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    ]);
    await until('the sound server', () => existsSync(socket));
    startRecorder();
    await until('the recorder', () => recordedFrames > 0);
  } catch (error) {
    await stop();
    throw error;
  }

  return {
    /** Give this to a child process. A worker's own `env` does not reach native code. */
    env,
    folder,
    sampleRate,
    channels,
    stop,

    /** Runs `pactl` on it, as in `control('unload-module', 'module-null-sink')`. */
    control: (...args: string[]) => promisify(execFile)('pactl', args, { env }),

    record() {
      const recording: Recording = new Recording(channels, () => recordings.delete(recording));
      recordings.add(recording);
      return recording;
    },

    /** Waits for `seconds` more of recording, so that what has been played is in it. */
    async settle(seconds = 0.1) {
      const goal = recordedFrames + seconds * sampleRate;
      await until('the recording to go on', () => recordedFrames >= goal, seconds + 20);
    },
  };
}
