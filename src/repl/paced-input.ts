import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';

const CTRL_C = '\x03';

/**
 * Standard input, handed on a line at a time. Node's REPL does not wait for an evaluator of ours, so
 * lines that were pasted or piped would otherwise overtake an `await`.
 */
export class PacedInput extends PassThrough {
  readonly isTTY = process.stdin.isTTY;
  #queue: Promise<unknown> = Promise.resolve();
  #held: { readonly over: Promise<unknown>; abandon(): void } | undefined;
  /** Ctrl-C starts a new era, and what was typed ahead in the old one is dropped. */
  #era = 0;

  /** Starts to read. */
  open(): void {
    process.stdin
      .setEncoding('utf8')
      .on('data', (text: string) => this.#receive(text))
      .on('end', () => this.#enqueue('\n', () => this.end()));
  }

  get isHeld(): boolean {
    return this.#held !== undefined;
  }

  setRawMode(isRaw: boolean): void {
    process.stdin.setRawMode(isRaw);
  }

  /** Holds further lines back until `work`, which must not reject, is done. Ctrl-C ends the wait. */
  hold<Result>(work: Promise<Result>): Promise<Result | void> {
    let abandon!: () => void;
    const abandoned = new Promise<void>((resolve) => (abandon = resolve));
    const outcome = Promise.race([work, abandoned]).finally(() => (this.#held = undefined));
    this.#held = { over: outcome.then(nextTurn), abandon };
    return outcome;
  }

  #receive(text: string): void {
    if (this.#held && text.includes(CTRL_C)) {
      this.#era++;
      return this.#held.abandon();
    }
    for (const line of text.split(/(?<=\n|\r(?!\n))/)) this.#enqueue(line);
  }

  #enqueue(line: string, then?: () => void): void {
    const era = this.#era;
    this.#queue = this.#queue.then(async () => {
      if (era === this.#era) this.write(line);
      await nextTurn();
      await this.#held?.over;
      then?.();
    });
  }
}
