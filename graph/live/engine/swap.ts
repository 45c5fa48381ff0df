// Replaces a playing graph by an edited one, which goes on from the same frame with the same state.
import type { Playable } from '../../plan/plan.js';
import type { BlockReader } from '../../run/block-instance.js';
import type { Runtime } from '../../run/runtime.js';
import { Stream, type Playing } from '../../run/stream.js';
import type { Clock } from '../../run/voice.js';
import { Crossfade } from './crossfade.js';
import { Donors, type Aliases, type BlockDonor, type Saved } from './donors.js';
import { runFramesAt } from './line-fades.js';
import { Resumer } from './resume.js';
import { shareBlock } from './shared-block.js';

/** What the diff of two versions tells whoever plays them, beyond the identities in their plans. */
export interface Changes {
  readonly aliases: Aliases;
  /** The setups of the new version's block nodes. */
  readonly setups: ReadonlySet<number>;
  /** The state of nodes that another thread has played until now. */
  readonly saved: readonly Saved[];
  readonly fadeFrames: number;
}

/** What is to be played. */
export interface Successor extends Changes {
  readonly runtime: Runtime;
  readonly playable: Playable;
  readonly clock: Clock;
  /** Hears when it has stopped playing, or has been overtaken before it could start. */
  readonly onClose?: () => void;
}

/** Returns what plays from now on. It closes `old` when the crossfade is over. */
export function swap(old: Playing, successor: Successor, outer?: Donors): Playing {
  if (old instanceof DelayedSwap && old.isWaiting) return old.redirect(successor);
  const own = new Donors().add(old.stream);
  // What lies in a block node that plays on is swapped along with that node's input.
  const isGone = (donor: BlockDonor | undefined): boolean =>
    !donor || (!successor.setups.has(donor.block.instruction.setup) && isGone(donor.outer));
  const dropped = own.blocks.filter((donor) => leadOf(donor) > 0 && isGone(donor));
  if (dropped.length > 0) return new DelayedSwap(old, successor, dropped);
  return crossfade(old, successor, outer ? own.addAll(outer) : own);
}

function crossfade(old: Playing, successor: Successor, donors: Donors): Playing {
  donors.addSaved(successor.saved);
  // One frame of fade is none, but it leaves the old graph there while the new one starts.
  const fadeFrames = Math.max(1, successor.fadeFrames);
  const { stream, lines, heldFrames } = resume(successor, old.stream.position, donors);
  return new Crossfade(old, stream, fadeFrames, lines, () => donors.clear()).holdOutput(
    Math.min(heldFrames, fadeFrames >> 1),
  );
}

/** Starts a stream part-way through, with the state that the donors have for it. */
export function resume(
  successor: Successor,
  position: number,
  donors: Donors,
): Pick<Resumer, 'lines' | 'heldFrames'> & { stream: Stream } {
  const { runtime, playable, clock, aliases, setups, fadeFrames } = successor;
  const stream = new Stream(runtime, playable, clock, position);
  const inner = { aliases, setups, fadeFrames, saved: [] };
  const resumer = new Resumer({
    ...inner,
    donors,
    swap: (input, runtime, playable, clock) =>
      swap(input, { ...inner, runtime, playable, clock }, donors),
  });
  try {
    resumer.resume(stream);
  } catch (error) {
    stream.close();
    throw error;
  }
  stream.onClose = successor.onClose;
  return { stream, lines: resumer.lines, heldFrames: resumer.heldFrames };
}

/** How far a block node that keeps time has read ahead. */
function leadOf({ block }: BlockDonor): number {
  const { instance, position } = block.reader!;
  const [input] = instance.inputs;
  return instance.keepsTime && input ? input.playing.stream.position - position : 0;
}

/**
 * What lies before a node that looks ahead is already in the future, and cannot go back. So when an
 * edit takes that node out, its state is saved now, and the swap waits until the output has got there.
 */
class DelayedSwap implements Playing {
  readonly channels: number;
  #playing: Playing;
  #early: Donors | undefined = new Donors();
  /** These keep the frames of the block nodes in the saved part from being let go. */
  readonly #readers: (BlockReader | undefined)[];
  #framesLeft = 0;
  readonly #runFrames: number;
  /** By the time of the swap, a short line will no longer hold what its successor must fade from. */
  readonly #recorders: (() => void)[];

  constructor(
    old: Playing,
    private successor: Successor,
    dropped: readonly BlockDonor[],
  ) {
    this.channels = old.channels;
    this.#playing = old;
    for (const donor of dropped) {
      const [input] = donor.block.reader!.instance.inputs;
      this.#framesLeft = Math.max(this.#framesLeft, leadOf(donor));
      this.#early!.add(input.playing.stream, true);
    }
    this.#runFrames = runFramesAt(old.stream.runtime.program.sampleRate);
    this.#recorders = this.#early!.recordLines(Math.min(successor.fadeFrames, this.#framesLeft), {
      shorterThan: this.#framesLeft + this.#runFrames,
    });
    this.#readers = this.#early!.blocks.map(({ block }) =>
      shareBlock(block, block.reader!.position),
    );
  }

  get isWaiting(): boolean {
    return this.#early !== undefined;
  }

  get isChanging(): boolean {
    return this.isWaiting || this.#playing.isChanging;
  }

  get stream(): Stream {
    return this.#playing.stream;
  }

  get frames(): number {
    return this.isWaiting ? Infinity : this.#playing.frames;
  }

  redirect(successor: Successor): this {
    this.successor.onClose?.();
    this.successor = successor;
    return this;
  }

  pull(frames: number, into: readonly Float32Array[]): void {
    if (!this.isWaiting) return this.#playing.pull(frames, into);
    const from = (at: number): Float32Array[] => into.map((samples) => samples.subarray(at));
    let at = 0;
    while (at < frames && this.#framesLeft > 0) {
      const count = Math.min(frames - at, this.#framesLeft, this.#runFrames);
      this.#playing.pull(count, from(at));
      for (const record of this.#recorders) record();
      this.#framesLeft -= count;
      at += count;
    }
    if (at === frames) return;
    const donors = new Donors().add(this.stream).addAll(this.#early!);
    this.#playing = crossfade(this.#playing, this.successor, donors);
    this.#stopWaiting();
    this.#playing.pull(frames - at, from(at));
  }

  close(): void {
    if (this.isWaiting) this.successor.onClose?.();
    this.#stopWaiting();
    this.#playing.close();
  }

  #stopWaiting(): void {
    this.#early = undefined;
    this.#recorders.length = 0;
    for (const reader of this.#readers.splice(0)) reader?.close();
  }
}
