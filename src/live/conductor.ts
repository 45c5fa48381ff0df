// The caller's side of a performance. It sends each sound to the audio thread if it can go there,
// and otherwise computes it here, ahead of time.
import { BLOCK_FRAMES, createChannels, toFrames, type Signal } from '../../graph/index.js';
import { rehearsedBundle } from '../../graph/live/audition.js';
import type { DeckReport } from '../../graph/live/deck-messages.js';
import { Desk, LocalDesk, type Mishap, type Slots, type SlotSound } from '../../graph/live/desk.js';
import type { Command, Performance, Progress } from '../../graph/live/performer.js';
import { nextLine, nextLineWithRoom, type Timing } from '../../graph/live/timing.js';
import { withBytes, type Bundle } from '../../graph/plan/bundle.js';
import { needsCaller, survey } from '../../graph/plan/survey.js';
import { fromBuffer } from '../../nodes/sources/from-buffer.js';
import { render } from '../sinks/render.js';

/** The way to the audio thread. */
export interface Link {
  send(command: Command): void;
  /** Whether compiled code must travel as bytes. */
  readonly needsBytes?: boolean;
  /** Whether its time stands still, as that of a suspended audio context does. */
  readonly isPaused?: boolean;
}

/** How far ahead of the audio thread a sound that is computed here begins. */
const HEAD_START_SECONDS = 0.1;
/** After this much computing ahead, the event loop gets a turn. */
const TURN_MILLISECONDS = 10;

const staysWithCaller = (signal: Signal): boolean => survey(signal).some(needsCaller);

export class Conductor implements Slots {
  readonly #remote: Desk;
  readonly #ahead: LocalDesk;
  /** The slots whose latest sound is computed here. */
  readonly #aheadNames = new Set<string>();
  #progress: Progress | undefined;
  #nextTurn: ReturnType<typeof setTimeout> | undefined;
  #hasStarted = false;

  /**
   * @param leadSeconds How far ahead to compute: both the longest stall it survives, and its
   * latency. With `Infinity` all is computed at once, for a thread that runs faster than time.
   */
  constructor(
    private readonly performance: Performance,
    private readonly link: Link,
    private readonly leadSeconds: number,
    onMishap: (mishap: Mishap) => void,
  ) {
    const send = (command: Command): void => link.send(command);
    this.#remote = new Desk(performance.sampleRate, send, onMishap, this.#pack);
    this.#ahead = new LocalDesk(performance, onMishap);
  }

  get position(): number {
    if (!this.#progress) return 0;
    const { position, clock } = this.#progress;
    if (this.link.isPaused) return position;
    return position + this.#frames(Math.max(0, Date.now() - clock) / 1000);
  }

  set(name: string, sound: SlotSound | undefined, timing: Timing): void {
    const [wasAhead, { deck }] = [this.#aheadNames.has(name), this.#ahead];
    const isAhead = sound ? staysWithCaller(sound.signal) : false;
    if (isAhead && deck.isIdle && this.#hasStarted) {
      deck.position = Math.max(deck.position, this.position + this.#frames(HEAD_START_SECONDS));
    }

    const shared = isAhead || (wasAhead && sound) ? this.#sharedTiming(timing) : timing;
    const [taker, other] = isAhead ? [this.#ahead, this.#remote] : [this.#remote, this.#ahead];
    taker.set(name, sound, shared);
    if (isAhead || !deck.isIdle) other.set(name, undefined, shared);
    if (isAhead) this.#aheadNames.add(name);
    else this.#aheadNames.delete(name);
    if (this.#hasStarted) this.#computeAhead();
  }

  /** Lets the audio thread begin, with the slots that have been set so far. */
  start(): void {
    this.#hasStarted = true;
    this.#computeAhead();
    this.link.send({ type: 'start' });
  }

  hear(report: DeckReport | Progress): void {
    if (report.type !== 'progress') return this.#remote.hear(report);
    this.#progress = report;
    if (!this.#nextTurn) this.#computeAhead();
  }

  close(): void {
    clearTimeout(this.#nextTurn);
    this.#remote.close();
    this.#ahead.close();
  }

  /** What needs the caller here is a trigger's voice. That is due now, so it is rendered whole. */
  readonly #pack = (signal: Signal, sampleRate: number, seed?: number): Bundle => {
    if (staysWithCaller(signal)) {
      if (signal.duration === Infinity) {
        throw new RangeError('a voice that calls JavaScript or streams a file must have an end');
      }
      return this.#pack(fromBuffer(render(signal, { sampleRate, seed })), sampleRate);
    }
    const bundled = rehearsedBundle(signal, sampleRate, seed);
    return this.link.needsBytes ? withBytes(bundled) : bundled;
  };

  /** Makes both decks choose one frame, though one is ahead and only one has a sound to fade. */
  #sharedTiming(timing: Timing): Timing {
    const { grid, fadeFrames } = timing;
    const { position } = this.#ahead;
    if (!grid || !this.#hasStarted) return { ...timing, notBefore: position };
    const line = nextLine(grid, position);
    const hasRoom =
      line === nextLineWithRoom(grid, position, fadeFrames, this.performance.sampleRate);
    return { ...timing, notBefore: hasRoom ? position : line + 1 };
  }

  readonly #computeAhead = (): void => {
    clearTimeout(this.#nextTurn);
    this.#nextTurn = undefined;
    const { deck } = this.#ahead;
    const reported = this.#progress?.position ?? 0;
    const goal = Math.min(this.performance.frames, reported + this.#frames(this.leadSeconds));
    const deadline = this.leadSeconds < Infinity ? Date.now() + TURN_MILLISECONDS : Infinity;
    while (!deck.isIdle && deck.position < goal) {
      const frame = deck.position;
      const samples = createChannels(this.performance.channels, BLOCK_FRAMES);
      deck.pull(BLOCK_FRAMES, samples);
      this.link.send({ type: 'feed', frame, samples, isLast: deck.isIdle });
      if (Date.now() > deadline) return void (this.#nextTurn = setTimeout(this.#computeAhead));
    }
  };

  #frames(seconds: number): number {
    return toFrames(seconds, this.performance.sampleRate);
  }
}
