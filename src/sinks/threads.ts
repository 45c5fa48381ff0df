// The worker threads that help to compute one sound. They end with it.
import { availableParallelism } from 'node:os';
import {
  isMainThread,
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import {
  Helper,
  openSharedStream,
  type Reply,
  type Request,
  type Thread,
} from '../../graph/runtime.js';
import { installed } from '../installed.js';
import type { Rendition, SinkOptions } from './sound.js';

export interface ThreadOptions {
  /**
   * The most threads that compute the sound, with the caller's. Only as many start as help, so a short
   * sound starts none. It defaults to the number of cores, up to 8. The bytes do not depend on it.
   */
  threads?: number;
}

export interface RenderWorkerData {
  readonly port: MessagePort;
  /** The worker counts its replies here, after a first count that says that it is ready. */
  readonly count: Int32Array;
}

/** The caller plans every note, and could not keep more busy. */
const MOST_DEFAULT_THREADS = 8;
/** A waiting thread cannot hear in any other way that a worker has failed to start. */
const START_MILLISECONDS = 5000;

/** With no more CPU time than this in all threads, twice in a row, nothing is being computed. */
const IDLE = { milliseconds: 1000, cpuMicroseconds: 2000 };

/** A waiting thread is told nothing of a worker's end, and a long wait alone does not show it. */
function waitForChange(count: Int32Array, seen: number): void {
  for (let idleWaits = 0; Atomics.load(count, 0) === seen;) {
    const before = process.cpuUsage();
    if (Atomics.wait(count, 0, seen, IDLE.milliseconds) !== 'timed-out') continue;
    const { user, system } = process.cpuUsage(before);
    idleWaits = user + system < IDLE.cpuMicroseconds ? idleWaits + 1 : 0;
    if (idleWaits < 2) continue;
    throw new Error(
      'a thread that computes part of the sound has ended, perhaps for lack of memory. Try threads: 1',
    );
  }
}

/** A worker only saves time. Where none can start, as in a bundled program, the caller stands in. */
class RenderThread implements Thread {
  readonly #count = new Int32Array(new SharedArrayBuffer(4));
  #worker: { readonly thread: Worker; readonly port: MessagePort } | undefined;
  #received = 0;
  /** What has been sent and may yet have to be done here. */
  #unconfirmed: Request[] = [];
  #standIn: Helper | undefined;

  constructor() {
    const { port1, port2: port } = new MessageChannel();
    try {
      const thread = new Worker(installed().resolve('#dist/render-worker.js'), {
        workerData: { port, count: this.#count } satisfies RenderWorkerData,
        transferList: [port],
        // The host's flags, such as --input-type or a loader, may not suit a plain module.
        execArgv: [],
      });
      thread.on('error', () => {}).unref();
      this.#worker = { thread, port: port1 };
    } catch {
      port1.close();
    }
  }

  get isReady(): boolean {
    return this.#worker !== undefined && Atomics.load(this.#count, 0) > 0;
  }

  send(request: Request): void {
    if (this.isReady) this.#unconfirmed.length = 0;
    else this.#unconfirmed.push(request);
    this.#worker?.port.postMessage(request);
  }

  receive(waits: boolean): Reply | undefined {
    if (
      waits &&
      this.#worker &&
      Atomics.wait(this.#count, 0, 0, START_MILLISECONDS) === 'timed-out'
    ) {
      this.stop();
    }
    if (!this.#worker) return waits ? this.#answerHere() : undefined;
    const seen = this.#received + 1;
    if (waits) waitForChange(this.#count, seen);
    if (Atomics.load(this.#count, 0) <= seen) return undefined;
    this.#received++;
    return receiveMessageOnPort(this.#worker.port)!.message;
  }

  stop(): void {
    this.#worker?.port.close();
    void this.#worker?.thread.terminate();
    this.#worker = undefined;
  }

  #answerHere(): Reply {
    this.#standIn ??= new Helper();
    for (;;) {
      const reply = this.#standIn.handle(this.#unconfirmed.shift()!);
      if (reply) return reply;
    }
  }
}

export const startThread = (): Thread => new RenderThread();

/** A program that works on other threads than its first has plans of its own for the cores. */
const defaultThreads = (): number =>
  isMainThread ? Math.min(availableParallelism(), MOST_DEFAULT_THREADS) : 1;

/** Lets a rendition that ends use other threads. */
export function onThreads(options: SinkOptions & ThreadOptions): (alone: Rendition) => Rendition {
  const { seed, bpm, blockSize, threads = defaultThreads() } = options;
  return (alone) => {
    if (threads === 1) return alone;
    const { signal, sampleRate, frames } = alone;
    const shared = { seed, bpm, blockSize, frames, threads, startThread };
    return { ...alone, open: () => openSharedStream(signal, sampleRate, shared) };
  };
}
