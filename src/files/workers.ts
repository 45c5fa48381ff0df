// The threads that help to decode and encode long files. They are shared, and hold nothing of any
// file's. They only save time: a job that none takes, or finishes, is done by the caller.
import { availableParallelism } from 'node:os';
import {
  isMainThread,
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import { installed } from '../installed.js';
import { libraries } from './decoding/libraries.js';

export interface CodecWorkerData {
  readonly port: MessagePort;
  /** The worker counts its replies here. The first says that it is ready, and the rest come in order. */
  readonly replyCount: Int32Array;
  readonly compiled: typeof libraries;
}

/** A job that is under way, or done. Nothing needs to be done to abandon it. */
export interface PendingJob<Result> {
  isDone(): boolean;
  /** Blocks the thread until it is done. */
  finish(): Result;
}

/** A job as src/entries/codec-worker.ts takes it, and the buffers in it that are given away. */
type Request = readonly [message: object, buffers: ArrayBuffer[]];

/** There is no reply from a worker that has failed. */
interface Answer {
  isDone?: true;
  reply?: unknown;
}

/** About as many as a codec gets through while a new worker starts and warms up. */
export const FRAMES_WORTH_A_WORKER = 1 << 21;
/** Starting a worker costs as much as decoding many short clips, so it outlives the file. */
const IDLE_MILLISECONDS = 30_000;
/** A job takes milliseconds. A waiting thread cannot hear of a worker's death in any other way. */
const REPLY_MILLISECONDS = 10_000;
/** So that a worker has work at hand for as long as the caller is busy with a job of its own. */
const JOBS_PER_WORKER = 4;
/**
 * The caller has a core of its own, and could not keep up with more than three. A program that works
 * on other threads than its first has plans of its own for the cores.
 */
export const MOST_WORKERS = isMainThread ? Math.min(availableParallelism() - 1, 3) : 0;
/** How many jobs a caller should have pending at most. */
export const MOST_PENDING = MOST_WORKERS > 0 ? JOBS_PER_WORKER * (MOST_WORKERS + 1) : 0;

const workers = new Set<CodecWorker>();
/** As in a program that is bundled without the worker's file. */
let workersFail = false;
/** Whether the sound that is being computed was asked to keep to one thread. */
let isAlone = false;

class CodecWorker {
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #replyCount = new Int32Array(new SharedArrayBuffer(4));
  #jobCount = 0;
  readonly #unanswered: Answer[] = [{}];
  readonly #idleTimer: NodeJS.Timeout;

  constructor() {
    const { port1, port2: port } = new MessageChannel();
    const workerData = { port, replyCount: this.#replyCount, compiled: libraries };
    this.#port = port1;
    this.#worker = new Worker(installed().resolve('#dist/codec-worker.js'), {
      workerData: workerData satisfies CodecWorkerData,
      transferList: [port],
      // The host's flags, such as --input-type or a loader, may not suit a plain module.
      execArgv: [],
      // Each job leaves its bytes behind. Collecting often keeps them from piling up.
      resourceLimits: { maxYoungGenerationSizeMb: 1 },
    });
    this.#worker.unref();
    this.#worker.on('error', () => {}).on('exit', () => workers.has(this) && this.#fail());
    this.#idleTimer = setTimeout(() => this.#stopIfIdle(), IDLE_MILLISECONDS).unref();
  }

  /** How many jobs it has yet to finish. Until it is ready, it counts as having all that it may. */
  get load(): number {
    const replies = Atomics.load(this.#replyCount, 0);
    return replies === 0 ? JOBS_PER_WORKER : this.#jobCount + 1 - replies;
  }

  /** `doHere` stands in for the worker if that fails. */
  start<Result>([message, buffers]: Request, doHere: () => Result): PendingJob<Result> {
    const answer: Answer = {};
    this.#idleTimer.refresh();
    // Nobody else collects the replies to jobs that were abandoned.
    this.#collect();
    this.#unanswered.push(answer);
    this.#jobCount++;
    this.#port.postMessage(message, buffers);
    const isDone = (): boolean => {
      this.#collect();
      return answer.isDone ?? false;
    };
    const finish = (): Result => {
      for (;;) {
        const count = Atomics.load(this.#replyCount, 0);
        if (isDone()) return (answer.reply as Result | undefined) ?? doHere();
        const outcome = Atomics.wait(this.#replyCount, 0, count, REPLY_MILLISECONDS);
        if (outcome === 'timed-out') this.#fail();
      }
    };
    return { isDone, finish };
  }

  #collect(): void {
    for (let got; this.#unanswered.length > 0 && (got = receiveMessageOnPort(this.#port));) {
      Object.assign(this.#unanswered.shift()!, { isDone: true, reply: got.message });
    }
  }

  #stopIfIdle(): void {
    if (this.load > 0) this.#idleTimer.refresh();
    else this.#stop();
  }

  #fail(): void {
    workersFail = true;
    this.#stop();
  }

  /** A caller that has paused still gets what was done for it. */
  #stop(): void {
    this.#collect();
    for (const answer of this.#unanswered.splice(0)) answer.isDone = true;
    clearTimeout(this.#idleTimer);
    workers.delete(this);
    this.#port.close();
    void this.#worker.terminate();
  }
}

/** The least busy worker, if it can take another job now. The first call starts them all. */
export function freeWorker(): Pick<CodecWorker, 'start'> | undefined {
  if (isAlone) return undefined;
  try {
    while (!workersFail && workers.size < MOST_WORKERS) workers.add(new CodecWorker());
  } catch {
    workersFail = true;
  }
  const [first] = [...workers].sort((one, other) => one.load - other.load);
  return first?.load < JOBS_PER_WORKER ? first : undefined;
}

/** The same steps, in which no worker is asked for help. */
export function* withoutWorkers<Step>(steps: Iterable<Step>): Generator<Step, void> {
  try {
    isAlone = true;
    for (const step of steps) {
      isAlone = false;
      yield step;
      isAlone = true;
    }
  } finally {
    isAlone = false;
  }
}

export function finished<Result>(result: Result): PendingJob<Result> {
  return { isDone: () => true, finish: () => result };
}
