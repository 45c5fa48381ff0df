// Where controls and triggers arrive, on the thread that computes the sound.
import { unbundle, type Cargo } from '../plan/bundle.js';
import type { Program } from '../plan/plan.js';

/** What a live input says. Each has an `id` of its own. */
export type InletMessage =
  | { readonly type: 'turn'; readonly id: number; readonly value: number }
  | { readonly type: 'strike'; readonly id: number; readonly voice: Cargo; readonly keep: number }
  | { readonly type: 'unplug'; readonly id: number };

/** A voice for a trigger to start. */
export interface Strike {
  readonly serial: number;
  /** The sink's frame when it arrived. */
  readonly frame: number;
  readonly voice: Program;
}

const NO_STRIKES: readonly Strike[] = [];

/** The latest word from each live input of one sink. Any number of instances can read it. */
export class Inlets {
  readonly #values = new Map<number, number>();
  readonly #strikes = new Map<number, Strike[]>();
  #serial = 0;

  /** @param now Gives the sink's frame at the start of the current or the next block. */
  constructor(readonly now: () => number) {}

  receive(message: InletMessage): void {
    const { type, id } = message;
    if (type === 'turn') {
      this.#values.set(id, message.value);
    } else if (type === 'strike') {
      const strike = { serial: ++this.#serial, frame: this.now(), voice: unbundle(message.voice) };
      this.#strikes.set(id, [...this.strikesOf(id), strike].slice(-message.keep));
    } else {
      this.#values.delete(id);
      this.#strikes.delete(id);
    }
  }

  valueOf(id: number): number | undefined {
    return this.#values.get(id);
  }

  /** The latest, oldest first. */
  strikesOf(id: number): readonly Strike[] {
    return this.#strikes.get(id) ?? NO_STRIKES;
  }
}
