// The page's end of the audio thread.
import { toFrames } from '../../graph/index.js';
import { buffersIn, type Command, type EngineSetup } from '../../graph/runtime.js';
import type { AudioThread, HostReport } from '../live/audio-thread.js';
import { latencyOf } from './latency.js';
import { createNode, loadWorklet } from './load-worklet.js';
import { Microphones } from './microphones.js';
import type { WorkletCommand, WorkletReport } from './protocol.js';

/** Some browsers never run a node that leads nowhere, and it would never finish its fade. */
const LONGEST_STOP_MILLISECONDS = 500;

/**
 * Calls `listener` whenever the node has been connected, and any chain of calls after that has run.
 */
function onConnect(node: AudioNode, listener: () => void): void {
  node.connect = (...args: unknown[]) => {
    const destination = Reflect.apply(AudioNode.prototype.connect, node, args);
    queueMicrotask(listener);
    return destination;
  };
}

export class WorkletThread implements AudioThread {
  /** Chromium drops a message to a worklet that holds a `WebAssembly.Module`. */
  readonly needsBytes = true;
  readonly ended: Promise<void>;
  /** It gives nothing if the thread has ended before its node could be made. */
  readonly node: Promise<AudioWorkletNode | undefined>;
  readonly #listening = new AbortController();
  readonly #microphones: Microphones;
  #settle!: (failure?: Error) => void;
  #early: WorkletCommand[] = [];
  #node: AudioWorkletNode | undefined;

  /** @param ready Is waited for before the node is made. If it rejects, so does `ended`. */
  constructor(
    private readonly context: BaseAudioContext,
    setup: EngineSetup,
    private readonly hear: (report: HostReport) => void,
    ready?: Promise<void>,
  ) {
    this.#microphones = new Microphones(context, (change) => this.#post(change));
    this.ended = new Promise((resolve, reject) => {
      this.#settle = (failure) => (failure ? reject(failure) : resolve());
    });
    const { signal } = this.#listening;
    const endIfClosed = (): void => void (context.state === 'closed' && this.#end());
    context.addEventListener('statechange', endIfClosed, { signal });
    this.node = Promise.all([loadWorklet(context), ready])
      .then(() => (signal.aborted ? undefined : this.#start(setup)))
      .catch((failure: Error) => void this.#end(failure));
  }

  get isPaused(): boolean {
    return this.context.state !== 'running';
  }

  send(command: Command): void {
    if (command.type === 'disconnect') this.#microphones.close(command.id);
    if (this.#listening.signal.aborted) return;
    if (command.type === 'capture') return this.#microphones.open(command);
    // Chromium runs a node before it is connected, and those frames would be lost.
    if (command.type === 'start' && this.context instanceof AudioContext) return;
    this.#post(command);
    if (command.type !== 'stop') return;
    if (!this.#node || this.isPaused) this.#end();
    else setTimeout(() => this.#end(), LONGEST_STOP_MILLISECONDS);
  }

  #post(command: WorkletCommand): void {
    if (this.#node) {
      this.#node.port.postMessage(command, command.type === 'input' ? [] : buffersIn(command));
    } else this.#early.push(command);
  }

  #start(setup: EngineSetup): AudioWorkletNode {
    const node = createNode(this.context, { setup, commands: this.#early });
    node.port.onmessage = ({ data }: MessageEvent<WorkletReport>) => this.#onReport(data);
    node.onprocessorerror = ({ message }) =>
      this.#end(new Error(`wavegraph's AudioWorklet has failed: ${message}`));
    onConnect(node, () => node.port.postMessage({ type: 'start' } satisfies Command));
    this.#early = [];
    return (this.#node = node);
  }

  #onReport(report: WorkletReport): void {
    if (report.type === 'ended') {
      return void setTimeout(() => this.#end(), 1000 * latencyOf(this.context));
    }
    if (report.type === 'progress') {
      // A worklet has no fine clock, and is not told of the device's gaps.
      const leadFrames = toFrames(latencyOf(this.context), this.context.sampleRate);
      this.hear({ type: 'device', leadFrames, underruns: 0, load: 0 });
    }
    this.hear(report);
  }

  #end(failure?: Error): void {
    this.#listening.abort();
    this.#early = [];
    this.#node?.disconnect();
    this.#node?.port.close();
    this.#settle(failure);
  }
}
