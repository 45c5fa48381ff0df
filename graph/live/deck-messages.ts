// What a deck is told, and what it reports. All of it survives `postMessage`.
import type { Cargo } from '../plan/bundle.js';
import type { InletMessage } from './inlets.js';
import type { Traits } from './kinship.js';
import type { Timing } from './timing.js';

/** One version of a slot's sound. */
export interface Take {
  readonly id: number;
  readonly cargo: Cargo;
  readonly traits: Traits;
}

/** Puts a take into a slot, or with none empties it. */
export interface SlotCommand extends Timing {
  readonly type: 'slot';
  readonly name: string;
  readonly take?: Take;
}

export type DeckCommand = SlotCommand | InletMessage;

export type DeckReport =
  /** The take will not be heard again. */
  | { readonly type: 'retired'; readonly take: number }
  | { readonly type: 'reset'; readonly frame: number; readonly node: string }
  /** The slot threw, and has fallen silent. */
  | {
      readonly type: 'error';
      readonly frame: number;
      readonly slot: string;
      readonly error: unknown;
    };
