import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';

const CTRL_C = '\x03';
const METHOD_CALL = /^\s*\.[a-z]\w*\(/i;

/**
 * Standard input, handed on a line at a time. Node's REPL does not wait for an evaluator of ours,
 * so lines that were pasted or piped would otherwise overtake an `await`.
 */
export class PacedInput extends PassThrough {
  readonly isTTY = process.stdin.isTTY;
  /** Whether the next line is here already and starts with a method, as pasted code may. */
  isContinued = false;
  #queue: Promise<unknown> = Promise.resolve();
  #held: { readonly over: Promise<unknown>; abandon(): void } | undefined;
  /** Ctrl-C starts a new era, and what was typed ahead in the old one is dropped. */
  #era = 0;

  /** Starts to read. */
  open(): void {
    process.stdin
      .setEncoding('utf8')
      .on('data', (text: string) => this.#receive(text))
      .on('end', () => this.#enqueue('\n').then(() => this.end()));
  }

  get isHeld(): boolean {
    return this.#held !== undefined;
  }

  setRawMode(isRaw: boolean): void {
    process.stdin.setRawMode(isRaw);
  }

  /** Holds further lines back until `work` is done, or Ctrl-C. It must not reject. */
  hold<Result>(work: Promise<Result>): Promise<Result | void> {
    let abandon!: () => void;
    const abandoned = new Promise<void>((resolve) => (abandon = resolve));
    const outcome = Promise.race([work, abandoned]).finally(() => (this.#held = undefined));
    this.#held = { over: outcome.then(nextTurn), abandon };
    return outcome;
  }

  /** Ends the wait for whatever is being held. */
  interrupt(): void {
    this.#era++;
    this.#held?.abandon();
  }

  #receive(text: string): void {
    if (this.#held && text.includes(CTRL_C)) return this.interrupt();
    const lines = text.split(/(?<=\n|\r(?!\n))/);
    lines.forEach((line, index) => this.#enqueue(line, METHOD_CALL.test(lines[index + 1] ?? '')));
  }

  #enqueue(line: string, isContinued = false): Promise<unknown> {
    const era = this.#era;
    return (this.#queue = this.#queue.then(async () => {
      this.isContinued = isContinued;
      if (era === this.#era) this.write(line);
      await nextTurn();
      await this.#held?.over;
    }));
  }
}
