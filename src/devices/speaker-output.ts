import type { Socket } from 'node:net';
import { endChild, firstReport, hasEnded, packetFrames, Report, startChild } from './child.js';
import type { Child } from './child.js';
import type { Format, Output } from './device.js';
import { NoDeviceError } from './no-device-error.js';

/** On the way to the child. It need not be much, with half a second buffered beyond. */
const TARGET_SECONDS = 0.05;

/** `speaker` fixes its buffer at 0.5 s, and fills it a quarter at a time. */
const BUFFER_SECONDS = 0.5;
const PERIOD_SECONDS = BUFFER_SECONDS / 4;

export async function openSpeakerOutput(format: Format): Promise<Output> {
  const child = startChild('play', format);
  const report = await firstReport(child);
  if (report === Report.ready) return new SpeakerOutput(child, format);
  await endChild(child);
  if (report !== Report.notInstalled) throw new NoDeviceError();
  throw new NoDeviceError(
    'The sound backend "speaker" is not installed',
    'Run "npm install speaker", which needs a C compiler and on Linux the ALSA headers',
  );
}

/** The second backend: the `speaker` package, in a child process that reads our pipe. */
class SpeakerOutput implements Output {
  readonly backend = 'speaker';
  readonly sampleRate: number;
  readonly channels: number;
  readonly targetFrames: number;
  readonly flushFrames: number;
  underruns = 0;
  readonly #child: Child;
  #pushedFrames = 0;
  #takenFrames = 0;
  /** The device may run dry without blame until it has taken more than this. */
  #restFrame = 0;

  constructor(child: Child, { sampleRate, channels }: Format) {
    this.sampleRate = sampleRate;
    this.channels = channels;
    this.targetFrames = Math.ceil(TARGET_SECONDS * sampleRate);
    this.flushFrames = Math.ceil((BUFFER_SECONDS + 2 * PERIOD_SECONDS) * sampleRate);
    this.#child = child;
    child.stdout.on('data', (reports: Uint8Array) => this.#hear(reports));
    // A device that nobody writes to keeps no process alive.
    for (const handle of [child, child.stdin as Socket, child.stdout as Socket]) handle.unref();
  }

  get latencyFrames(): number {
    const buffered = Math.round(BUFFER_SECONDS * this.sampleRate);
    return Math.min(buffered, this.#takenFrames);
  }

  queuedFrames(): number {
    return hasEnded(this.#child) ? 0 : this.#pushedFrames - this.#takenFrames;
  }

  push(samples: Float32Array): void {
    if (hasEnded(this.#child)) throw new NoDeviceError('The sound device has gone away');
    // A copy, because the pipe may hold on to it.
    this.#child.stdin.write(new Uint8Array(samples.slice().buffer));
    this.#pushedFrames += samples.length / this.channels;
  }

  rest(): void {
    this.#restFrame = this.#pushedFrames;
  }

  close(): Promise<void> {
    return endChild(this.#child);
  }

  #hear(reports: Uint8Array): void {
    for (const report of reports) {
      if (report === Report.taken) this.#takenFrames += packetFrames(this.sampleRate);
      if (report === Report.underrun && this.#takenFrames > this.#restFrame) this.underruns++;
    }
  }
}
