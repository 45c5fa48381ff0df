import { BLOCK_FRAMES } from '../../emit/record.js';
import { createChannels } from '../../frames.js';
import { Fader } from '../fader.js';
import type { SaveCommand, SlotCommand } from '../messages.js';
import { History } from './history.js';
import type { Sound } from './sound.js';

/** A slot's block as it is computed, and what listeners can have of it. */
export class Bus {
  readonly block: Float32Array[];
  /** There is none until somebody listens. */
  #history: History | undefined;
  #last = { position: 0, frames: 0 };

  constructor(private readonly channels: number) {
    this.block = createChannels(channels, BLOCK_FRAMES);
  }

  clear(frames: number): void {
    for (const samples of this.block) samples.fill(0, 0, frames);
  }

  /** The block is complete. */
  commit(position: number, frames: number): void {
    this.#last.position = position;
    this.#last.frames = frames;
    this.#history?.write(position, frames, this.block);
  }

  read(position: number, delay: number, frames: number, into: readonly Float32Array[]): void {
    if (!this.#history) {
      this.#history = new History(this.channels);
      this.#history.write(this.#last.position, this.#last.frames, this.block);
    }
    this.#history.keep(delay);
    this.#history.read(position, frames, into);
  }
}

/** The rest of a `save`, which is due at a later frame. */
export interface SaveStep extends Pick<SaveCommand, 'type' | 'notBefore'> {
  take(): void;
}

export type Waiting = SlotCommand | SaveStep;

const isRemoval = (command: SlotCommand): boolean =>
  command.type === 'set' && (command.version?.ringsOut ?? true);

/** A later command overrules one of its kind. But an edit builds on one that only waits for its frame. */
function overrules(later: SlotCommand, earlier: Waiting): boolean {
  if (earlier.type === 'mute' && isRemoval(later)) return true;
  if (later.type !== 'set' || earlier.type !== 'set') return later.type === earlier.type;
  return !later.version?.edit || earlier.beat !== undefined || earlier.notBefore === undefined;
}

/** One place in the mix. */
export class Slot {
  /** What it plays, and what is still fading or ringing out of it. */
  readonly sounds = new Set<Sound>();
  /** In the order in which they came. */
  readonly waiting = new Set<Waiting>();
  unmuted = new Fader();
  readonly soloed: Fader;
  /** Before and after its mute. */
  readonly whole: Bus;
  readonly heard: Bus;
  readonly scratch: Float32Array[];
  /** The frame up to which it has been computed, or is being computed. */
  position = -1;
  isComputing = false;
  isMuted = false;
  /** Whether its mute ends with what it has now. */
  isRemoved = false;

  constructor(channels: number, isSoloed: boolean) {
    this.soloed = new Fader(isSoloed);
    this.whole = new Bus(channels);
    this.heard = new Bus(channels);
    this.scratch = createChannels(channels, BLOCK_FRAMES);
  }

  /** The sound that an edit may continue. */
  get current(): Sound | undefined {
    for (const sound of this.sounds) if (!sound.isLeaving) return sound;
    return undefined;
  }

  mute(isMuted: boolean, fadeFrames: number): void {
    this.isMuted = isMuted;
    // A sound that has not been heard yet must not be heard at all.
    const isUnheard = [...this.sounds].every(({ playing }) => playing.stream.position === 0);
    if (isMuted && isUnheard) this.unmuted = new Fader(false);
    else if (isMuted) this.unmuted.close(fadeFrames);
    else this.unmuted.open(fadeFrames);
  }

  /** Returns the commands that it overrules. */
  schedule(command: SlotCommand): Waiting[] {
    if (command.type === 'mute' || isRemoval(command)) this.isRemoved = command.type === 'set';
    const overruled = [...this.waiting].filter((earlier) => overrules(command, earlier));
    for (const earlier of overruled) this.waiting.delete(earlier);
    this.waiting.add(command);
    return overruled;
  }

  /** A sound is coming. What was removed while it was muted must not be heard along with that. */
  reopen(): void {
    if (this.isRemoved && this.isMuted) {
      for (const sound of this.sounds) sound.playing.close();
      this.sounds.clear();
      this.mute(false, 0);
    }
    this.isRemoved = false;
  }

  get isEmpty(): boolean {
    return this.sounds.size + this.waiting.size === 0;
  }
}
