// Where controls and triggers are plugged into a sink, on the caller's thread.
import { unbundle, type Cargo } from '../plan/bundle.js';
import { Planner } from '../plan/planner.js';
import type { Signal } from '../signal.js';
import type { InletMessage } from './inlets.js';

/** Starts sending an input's messages to a sink, and returns the way to stop. */
export type Plug = (patchbay: Patchbay) => () => void;

/** Plans a signal for the thread that will play it. */
export type Pack = (signal: Signal, sampleRate: number, seed?: number) => Cargo;

/** Keeps live inputs plugged in. */
export interface Lease {
  /** Takes in those of a program. */
  cover(cargo: Cargo): void;
  release(): void;
}

const plugs = new WeakMap<object, Plug>();
let inputCount = 0;

/** Gives a block node's settings an `id`, and has every sink that plays the node call `plug`. */
export function liveSettings<Settings extends object>(
  settings: Settings,
  plug: (patchbay: Patchbay, id: number) => () => void,
): Settings & { readonly id: number } {
  const id = inputCount++;
  const identified = { ...settings, id };
  plugs.set(identified, (patchbay) => {
    const unplug = plug(patchbay, id);
    return () => {
      unplug();
      patchbay.send({ type: 'unplug', id });
    };
  });
  return identified;
}

export function isLiveInput(signal: Signal): boolean {
  const { node } = signal;
  return node.kind === 'block' && plugs.has(node.settings as object);
}

/** An input is plugged in once, however many of the sink's programs hold it. */
export class Patchbay {
  readonly #plugged = new Map<Plug, { users: number; unplug?: () => void }>();

  constructor(
    readonly sampleRate: number,
    readonly send: (message: InletMessage) => void,
    readonly pack: Pack = (...args) => new Planner(...args),
  ) {}

  lease(): Lease {
    const held = new Set<Plug>();
    const hold = (settings: unknown): void => {
      const plug = plugs.get(settings as object);
      if (!plug || held.has(plug)) return;
      held.add(plug);
      this.#plugIn(plug);
    };
    return {
      cover: (cargo) => unbundle(cargo).watchBlocks(hold),
      release: () => {
        for (const plug of held) this.#letGo(plug);
        held.clear();
      },
    };
  }

  #plugIn(plug: Plug): void {
    const entry = this.#plugged.get(plug) ?? { users: 0 };
    this.#plugged.set(plug, entry);
    if (entry.users++ === 0) entry.unplug = plug(this);
  }

  #letGo(plug: Plug): void {
    const entry = this.#plugged.get(plug)!;
    if (--entry.users > 0) return;
    this.#plugged.delete(plug);
    entry.unplug?.();
  }
}
