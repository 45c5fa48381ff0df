// The audio thread in a browser. scripts/worklet.js bundles this file into a string.
import { Performer, type Command } from '../../graph/live/performer.js';
import { Machine } from '../../graph/run/machine.js';
import '../../nodes/index.js';
import { PROCESSOR_NAME, type WorkletReport, type WorkletSetup } from './protocol.js';

// TypeScript has no types for this scope.
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: typeof Processor): void;

/** All the nodes of a context share one memory, and what has been compiled for it. */
const machine = new Machine();

class Processor extends AudioWorkletProcessor {
  readonly #performer: Performer;

  constructor({ processorOptions: { performance, commands } }: { processorOptions: WorkletSetup }) {
    super();
    this.#performer = new Performer(performance, (report) => this.#say(report), machine);
    for (const command of commands) this.#performer.receive(command);
    this.port.onmessage = ({ data }: MessageEvent<Command>) => this.#performer.receive(data);
  }

  /** Returns whether there is more to come. */
  process(_inputs: unknown, [output]: Float32Array[][]): boolean {
    // Some browsers drop the output of the call that returns false.
    if (this.#performer.isOver) {
      this.#performer.close();
      this.#say({ type: 'ended' });
      return false;
    }
    this.#performer.render(output[0].length, output);
    return true;
  }

  #say(report: WorkletReport): void {
    this.port.postMessage(report);
  }
}

registerProcessor(PROCESSOR_NAME, Processor);
