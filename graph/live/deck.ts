// The named slots of a live mix, driven by messages.
import { BLOCK_FRAMES } from '../emit/record.js';
import { createChannels } from '../frames.js';
import { unbundle } from '../plan/bundle.js';
import type { Playable } from '../plan/plan.js';
import { firstFaults } from '../run/faults.js';
import { Machine } from '../run/machine.js';
import { blockFramesAt, type Stage } from '../run/stage.js';
import { Stream } from '../run/stream.js';
import { toFrames } from '../time.js';
import type { DeckCommand, DeckReport, SlotCommand, Take } from './deck-messages.js';
import { hotSwap } from './hot-swap.js';
import { Inlets } from './inlets.js';
import { isEditOf } from './kinship.js';
import { Strip } from './strip.js';
import { fitsGrid, nextLine, nextLineWithRoom } from './timing.js';

export interface DeckFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly blockSize?: number;
}

/** A command that waits for its frame. */
interface Change extends SlotCommand {
  readonly frame: number;
}

interface Sounding {
  readonly name: string;
  readonly strip: Strip;
  take: Take;
}

export class Deck {
  /** The next frame to be computed. */
  position = 0;
  readonly #inlets = new Inlets(() => this.position);
  readonly #blockFrames: number;
  readonly #scratch: Float32Array[];
  /** At most one for each slot: a later command overrules it. */
  readonly #changes = new Map<string, Change>();
  /** What each slot plays, and what is still fading out of it. */
  readonly #sounding = new Set<Sounding>();

  /**
   * @param machine One to share. Otherwise it makes its own once it has something to play, since a
   * browser allows a page only about a hundred WebAssembly memories.
   */
  constructor(
    private readonly format: DeckFormat,
    private readonly report: (report: DeckReport) => void,
    private machine?: Machine,
  ) {
    this.#blockFrames = blockFramesAt(format.sampleRate, format.blockSize);
    this.#scratch = createChannels(format.channels, BLOCK_FRAMES);
  }

  get isIdle(): boolean {
    return this.#changes.size + this.#sounding.size === 0;
  }

  receive(command: DeckCommand): void {
    if (command.type !== 'slot') return this.#inlets.receive(command);
    const { name, grid, fadeFrames, notBefore = 0 } = command;
    this.#retire(this.#changes.get(name)?.take);
    const earliest = Math.max(this.position, notBefore);
    if (!grid) {
      this.#changes.set(name, { ...command, frame: earliest });
      return;
    }
    const line = this.#playingIn(name)
      ? nextLineWithRoom(grid, earliest, fadeFrames, this.format.sampleRate)
      : nextLine(grid, earliest);
    const frame = Math.max(earliest, line - fadeFrames);
    this.#changes.set(name, { ...command, frame, fadeFrames: line - frame });
  }

  /** Writes the next `frames` frames to the start of each array. */
  pull(frames: number, into: readonly Float32Array[]): void {
    for (const samples of into) samples.fill(0, 0, frames);
    for (let at = 0; at < frames;) {
      const count = Math.min(frames - at, this.#blockFrames, this.#makeDueChanges());
      for (const sounding of this.#sounding) {
        try {
          sounding.strip.addTo(into, at, count, this.#scratch);
          if (sounding.strip.isOver) this.#end(sounding);
        } catch (error) {
          this.#fail(sounding.name, error);
          this.#end(sounding);
        }
      }
      this.position += count;
      at += count;
    }
  }

  close(): void {
    for (const sounding of this.#sounding) this.#end(sounding);
    for (const { take } of this.#changes.values()) this.#retire(take);
    this.#changes.clear();
    this.machine = undefined;
  }

  /** Returns the frames until the next change. */
  #makeDueChanges(): number {
    let next = Infinity;
    // A change may set a later one, and a map's iterator goes on to that too.
    for (const change of this.#changes.values()) {
      if (change.frame > this.position) {
        next = Math.min(next, change.frame - this.position);
        continue;
      }
      this.#changes.delete(change.name);
      try {
        this.#make(change);
      } catch (error) {
        this.#fail(change.name, error);
        this.#retire(change.take);
      }
    }
    return next;
  }

  #make(change: Change): void {
    const { name, take, grid, fadeFrames } = change;
    const old = this.#playingIn(name);
    if (old && take && this.#carriesOn(old, take, change)) {
      old.strip.playing = hotSwap(old.strip.playing, ...this.#staged(take), fadeFrames);
      this.#retire(old.take);
      old.take = take;
      return;
    }
    if (take && grid && fadeFrames > 0) {
      // A new sound starts on the grid line, where the old one has finished fading.
      this.#changes.set(name, { ...change, frame: this.position + fadeFrames, fadeFrames: 0 });
    } else if (take) {
      const strip = new Strip(new Stream(...this.#staged(take)), fadeFrames);
      this.#sounding.add({ name, take, strip });
    }
    if (take) return old?.strip.fadeOut(fadeFrames);
    for (const sounding of this.#sounding) {
      if (sounding.name === name) sounding.strip.fadeOut(fadeFrames);
    }
  }

  /** An edit keeps its place in time, unless it would be over or would miss the grid. */
  #carriesOn(old: Sounding, { traits, cargo }: Take, { grid, fadeFrames }: Change): boolean {
    const { position } = old.strip.playing.stream;
    const arrival = position + (grid ? fadeFrames : 0);
    if (arrival >= toFrames(cargo.root.duration, this.format.sampleRate)) return false;
    if (grid && !traits.isEndless && !traits.hasRhythm) return false;
    if (grid && traits.hasRhythm && !fitsGrid(grid, arrival)) return false;
    return isEditOf(old.take.traits, traits);
  }

  #staged({ cargo }: Take): [Stage, Playable] {
    const onFault = firstFaults(this.#inlets.now, (node) =>
      this.report({ type: 'reset', frame: this.position, node }),
    );
    this.machine ??= new Machine();
    const stage = {
      machine: this.machine,
      program: unbundle(cargo),
      inlets: this.#inlets,
      blockFrames: this.#blockFrames,
      onFault,
    };
    return [stage, { ...cargo.root, channels: this.format.channels }];
  }

  #playingIn(name: string): Sounding | undefined {
    return [...this.#sounding].find((each) => each.name === name && !each.strip.isLeaving);
  }

  #end(sounding: Sounding): void {
    if (!this.#sounding.delete(sounding)) return;
    this.#retire(sounding.take);
    sounding.strip.playing.close();
  }

  #retire(take: Take | undefined): void {
    if (take) this.report({ type: 'retired', take: take.id });
  }

  #fail(slot: string, error: unknown): void {
    this.machine?.blockLoop.abandon();
    this.report({ type: 'error', frame: this.position, slot, error });
  }
}
