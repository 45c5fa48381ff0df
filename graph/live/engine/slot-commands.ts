// When a command to a slot is due, and what it then does.
import { Stream } from '../../run/stream.js';
import { roundFrames } from '../../time.js';
import { shortestFade } from '../fader.js';
import type {
  ChangeTiming,
  SaveCommand,
  SentVersion,
  SetCommand,
  SlotName,
  SlotReport,
} from '../messages.js';
import type { Transport } from '../transport.js';
import { Donors } from './donors.js';
import type { Slot, Waiting } from './slot.js';
import { Sound } from './sound.js';
import { swap, type Successor } from './swap.js';

/** A version that is ready to be played. */
export type Prepared = Pick<Successor, 'runtime' | 'playable' | 'clock' | 'onClose'>;

/** What the commands need of the mix that the slots are in. */
export interface CommandHost {
  readonly position: number;
  readonly transport: Transport;
  report(report: SlotReport): void;
  changeTempo(frame: number, bpm: number): void;
  /** For a sound whose time 0 is at the frame `start`. */
  prepare(version: SentVersion, start: number): Prepared;
  /** Returns whether the work went well. If not, the other slots play on. */
  attempt(name: SlotName, work: () => void): boolean;
}

export class SlotCommands {
  constructor(private readonly mix: CommandHost) {}

  #lineOf({ beat }: Partial<ChangeTiming>): number | undefined {
    return beat === undefined ? undefined : roundFrames(this.mix.transport.frameAt(beat));
  }

  framesUntil(timing: Partial<ChangeTiming>): number {
    const { fadeFrames = 0, notBefore = 0 } = timing;
    return Math.max(notBefore, (this.#lineOf(timing) ?? 0) - fadeFrames) - this.mix.position;
  }

  obey(slot: Slot, command: Waiting): void {
    if ('take' in command) return command.take();
    if (command.type === 'save') return this.#save(slot, command);
    const line = this.#lineOf(command);
    const isOnTime = line !== undefined && line >= this.mix.position;
    // State that had to cross threads may have used up the time before the beat.
    const shortest = shortestFade(command.fadeFrames, this.mix.transport.sampleRate);
    const fade = isOnTime ? Math.max(line - this.mix.position, shortest) : command.fadeFrames;
    if (command.type === 'mute') return slot.mute(command.isMuted, fade);
    if (!this.mix.attempt(command.name, () => this.#set(slot, command, fade, line))) {
      this.drop(command);
    }
  }

  #set(slot: Slot, command: SetCommand, fadeFrames: number, line: number | undefined): void {
    const { version } = command;
    if (!version) return slot.sounds.forEach((sound) => sound.fadeOut(fadeFrames));
    if (!version.ringsOut) slot.reopen();
    const old = slot.current;
    if (old && version.edit?.sound === old.id) {
      const successor = { ...this.mix.prepare(version, old.start), ...version.edit, fadeFrames };
      old.playing = swap(old.playing, successor);
      if (version.ringsOut) old.ringOut();
      return this.#started(version, old.start, line);
    }

    old?.fadeOut(fadeFrames);
    if (version.ringsOut) return this.drop(command);
    // A new sound starts on the beat, where the old one has finished fading.
    if (line !== undefined && line > this.mix.position) {
      return void slot.waiting.add({ ...command, fadeFrames: 0 });
    }
    const start = line ?? this.mix.position;
    const { runtime, playable, clock, onClose } = this.mix.prepare(version, start);
    const stream = new Stream(runtime, playable, clock, this.mix.position - start);
    stream.onClose = onClose;
    const sound = new Sound(version.edit?.sound ?? version.id, start, stream);
    sound.fader.open(version.startsWhole && !old && start === this.mix.position ? 0 : fadeFrames);
    slot.sounds.add(sound);
    this.#started(version, start, line);
  }

  #started({ id, bpm, setsTempo }: SentVersion, start: number, line = this.mix.position): void {
    this.mix.report({ type: 'started', version: id, start });
    if (setsTempo) this.mix.changeTempo(Math.max(line, this.mix.position), bpm);
  }

  #save({ current, waiting }: Slot, { ids, request, steps }: SaveCommand): void {
    const stream = current?.playing.stream;
    const donors = stream ? new Donors().add(stream) : new Donors();
    const { saved: nodes, record } = donors.saveForFade(ids, steps.at(-1) ?? 0);
    const saved = { request, position: stream?.position, nodes };
    const answer = (): void => this.mix.report({ type: 'saved', ...saved });
    if (!record) return answer();
    for (const step of steps) {
      const take = (): void => {
        record();
        if (step === steps.at(-1)) answer();
      };
      waiting.add({ type: 'save', notBefore: this.mix.position + step, take });
    }
  }

  drop(command: Waiting): void {
    if (command.type !== 'set' || !command.version) return;
    this.mix.report({ type: 'retired', version: command.version.id });
  }
}
