import type { Observable } from 'rxjs';
import { checkOne, is } from '../../graph/index.js';
import type { Mishap, Slots } from '../../graph/live/desk.js';
import type { Level } from '../../graph/live/meter.js';
import type { Performance, Progress } from '../../graph/live/performer.js';
import { warn } from '../../graph/warn.js';
import { Broadcast } from '../reactive/broadcast.js';
import type { AudioThread, DeviceState, HostReport, StartThread } from './audio-thread.js';
import { Conductor } from './conductor.js';
import { describeMishap } from './mishaps.js';

/** How loud a thirtieth of a second was, over all channels and before clipping. */
export interface Levels extends Level {
  /** In seconds of the sound. */
  readonly time: number;
  readonly channels: readonly Level[];
}

/** Something that went wrong without ending the sound. `time` is in seconds of the sound. */
export type PlayerEvent = { readonly time: number } & (
  | { readonly type: 'underrun' }
  | { readonly type: 'clip'; readonly peak: number }
  /** A node met a value that is not finite. */
  | { readonly type: 'reset'; readonly node: string }
  /** A slot of a mixer threw, and has fallen silent. */
  | { readonly type: 'error'; readonly slot: string; readonly error: unknown }
);

/** What a player plays. */
export interface Programme extends Performance {
  /** How far ahead to compute what cannot leave the caller's thread. */
  readonly leadSeconds: number;
  /** Whether a sound that throws ends the performance. */
  readonly endsOnError: boolean;
  /** Sets the first slots. */
  begin(slots: Slots): void;
  end?(): void;
}

/** A sound that is playing. */
export class Player {
  /**
   * Resolves when the last frame has been heard, or after `stop`. It rejects if the sound or the
   * device fails.
   */
  readonly done: Promise<void>;
  readonly #programme: Programme;
  readonly #conductor: Conductor;
  readonly #thread: AudioThread;
  readonly #levels = new Broadcast<Levels>();
  readonly #events = new Broadcast<PlayerEvent>();
  readonly #taps = new Set<(heard: readonly Float32Array[]) => void>();
  #device: DeviceState = { type: 'device', leadFrames: 0, underruns: 0, load: 0 };
  #position = 0;
  #heardFrames = 0;
  #underruns = 0;
  #hasClipped = false;
  #failure: { error: unknown } | undefined;

  /** @internal */
  constructor(programme: Programme, startThread: StartThread) {
    const { sampleRate, channels, blockSize, volume, ceiling, frames, waitsForFeed } = programme;
    const performance = { sampleRate, channels, blockSize, volume, ceiling, frames, waitsForFeed };
    this.#programme = programme;
    this.#thread = startThread(performance, (report) => this.#hear(report));
    this.#conductor = new Conductor(performance, this.#thread, programme.leadSeconds, (mishap) =>
      this.#onMishap(mishap),
    );
    this.done = this.#untilEnded();
    try {
      programme.begin(this.#conductor);
      this.#conductor.start();
    } catch (error) {
      this.stop().catch(() => {});
      throw error;
    }
  }

  /** The seconds of the sound that have been heard. */
  get time(): number {
    return this.#heardFrames / this.#programme.sampleRate;
  }

  /** An RxJS observable of peak and RMS levels, about 30 a second. It ends with the sound. */
  get levels(): Observable<Levels> {
    return this.#levels.observable;
  }

  /**
   * An RxJS observable of underruns, clipping, node resets and failed slots. It completes with the
   * sound.
   */
  get events(): Observable<PlayerEvent> {
    return this.#events.observable;
  }

  /** Fades out in 10 ms, and returns `done`. Stopping again does no harm. */
  stop(): Promise<void> {
    this.#thread.send({ type: 'stop' });
    return this.done;
  }

  /** @internal The share of real time that computing takes, and the gaps so far. */
  get status(): { load: number; underruns: number } {
    return { load: this.#device.load, underruns: this.#underruns };
  }

  /**
   * @internal Hands `listener` every frame that is heard from now on, in order, as an array for
   * each channel which it may keep. Returns the way to stop.
   */
  tap(listener: (heard: readonly Float32Array[]) => void): () => void {
    const tell = (): void => this.#thread.send({ type: 'tap', isOn: this.#taps.size > 0 });
    this.#taps.add(listener);
    tell();
    return () => {
      this.#taps.delete(listener);
      tell();
    };
  }

  async #untilEnded(): Promise<void> {
    try {
      await this.#thread.ended;
      this.#heardFrames = this.#position;
    } finally {
      this.#conductor.close();
      this.#programme.end?.();
      this.#levels.complete();
      this.#events.complete();
    }
    if (this.#failure) throw this.#failure.error;
  }

  #hear(report: HostReport): void {
    if (report.type === 'starved') return this.#onUnderrun(report.frame);
    if (report.type === 'device') {
      for (let count = this.#device.underruns; count < report.underruns; count++) {
        this.#onUnderrun(this.#position);
      }
      this.#device = report;
      return;
    }
    if (report.type === 'progress') this.#onProgress(report);
    this.#conductor.hear(report);
  }

  #onProgress({ position, levels, heard }: Progress): void {
    const time = this.#position / this.#programme.sampleRate;
    this.#position = position;
    this.#heardFrames = Math.max(this.#heardFrames, position - this.#device.leadFrames);
    if (heard) for (const listener of this.#taps) listener(heard);

    const peak = Math.max(...levels.map((level) => level.peak));
    const rms = Math.hypot(...levels.map((level) => level.rms)) / Math.sqrt(levels.length);
    this.#levels.next({ time, peak, rms, channels: levels });
    if (peak <= this.#programme.ceiling) return;
    this.#events.next({ type: 'clip', time, peak });
    if (!this.#hasClipped) {
      warn(
        `play: the sound went beyond ±1 at ${time.toFixed(2)} s, and is clipped. Lower its gain`,
      );
    }
    this.#hasClipped = true;
  }

  #onUnderrun(frame: number): void {
    this.#underruns++;
    this.#events.next({ type: 'underrun', time: frame / this.#programme.sampleRate });
  }

  #onMishap(mishap: Mishap): void {
    const { sampleRate, endsOnError } = this.#programme;
    if (mishap.type === 'error' && endsOnError) {
      this.#failure ??= mishap;
      return void this.stop();
    }
    const { frame, ...event } = mishap;
    warn(describeMishap(mishap, sampleRate));
    this.#events.next({ ...event, time: frame / sampleRate });
  }
}

/**
 * Fades a player out, as `player.stop()` does, and returns its `done`.
 *
 * @example
 * const player = play(saw(110).gain(0.1));
 * await stop(player).catch((error) => console.log(error.message));
 */
export function stop(player: Player): Promise<void> {
  const isPlayer = is.kind<Player>('what play returns', (value) => value instanceof Player);
  return checkOne('stop', 'player', player, isPlayer).stop();
}
