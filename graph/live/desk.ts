// The caller's side of a deck: it plans signals, and keeps their live inputs plugged in.
import type { Signal } from '../signal.js';
import { Deck, type DeckFormat } from './deck.js';
import type { DeckCommand, DeckReport } from './deck-messages.js';
import { traitsOf } from './kinship.js';
import { Patchbay, type Lease, type Pack } from './patchbay.js';
import type { Timing } from './timing.js';

/** What a slot plays. */
export interface SlotSound {
  readonly signal: Signal;
  readonly seed?: number;
}

/** What the user should hear of. */
export type Mishap = Exclude<DeckReport, { type: 'retired' }>;

/** Wherever slots are played. */
export interface Slots {
  /** The frame that is being computed about now. */
  readonly position: number;
  /** Fills a slot, or with no sound empties it. If the sound cannot be planned, nothing changes. */
  set(name: string, sound: SlotSound | undefined, timing: Timing): void;
}

export class Desk {
  readonly #patchbay: Patchbay;
  readonly #leases = new Map<number, Lease>();
  #takeCount = 0;

  constructor(
    sampleRate: number,
    private readonly send: (command: DeckCommand) => void,
    private readonly onMishap: (mishap: Mishap) => void,
    pack?: Pack,
  ) {
    this.#patchbay = new Patchbay(sampleRate, send, pack);
  }

  set(name: string, sound: SlotSound | undefined, timing: Timing): void {
    if (!sound) return this.send({ type: 'slot', name, ...timing });
    const { pack, sampleRate } = this.#patchbay;
    const cargo = pack(sound.signal, sampleRate, sound.seed);
    const take = { id: this.#takeCount++, cargo, traits: traitsOf(sound.signal) };
    const lease = this.#patchbay.lease();
    this.#leases.set(take.id, lease);
    // Controls say their values as they are plugged in, and the take must find them there.
    lease.cover(cargo);
    this.send({ type: 'slot', name, take, ...timing });
  }

  hear(report: DeckReport): void {
    if (report.type !== 'retired') return this.onMishap(report);
    this.#leases.get(report.take)?.release();
    this.#leases.delete(report.take);
  }

  close(): void {
    for (const lease of this.#leases.values()) lease.release();
    this.#leases.clear();
  }
}

/** A desk with its deck on the same thread, where anything can play. */
export class LocalDesk implements Slots {
  readonly deck: Deck;
  readonly #desk: Desk;

  constructor(format: DeckFormat, onMishap: (mishap: Mishap) => void) {
    this.deck = new Deck(format, (report) => this.#desk.hear(report));
    this.#desk = new Desk(format.sampleRate, (command) => this.deck.receive(command), onMishap);
  }

  get position(): number {
    return this.deck.position;
  }

  set(name: string, sound: SlotSound | undefined, timing: Timing): void {
    this.#desk.set(name, sound, timing);
  }

  close(): void {
    this.deck.close();
  }
}
