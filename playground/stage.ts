import { LiveMixer, play, type Player } from 'wavegraph/browser';
import type { Patch } from '../src/cli/patch/run.js';

interface Show {
  readonly mixer: LiveMixer;
  readonly player: Player;
  readonly patch: Patch;
  hasClipped?: boolean;
}

/** Plays one patch at a time, through a `LiveMixer`. */
export class Stage {
  #show: Show | undefined;
  /** A patch that goes into the slot of the last one counts as an edit of it. */
  #slot = 0;
  /** A patch may await, and must not start once something newer has been asked for. */
  #requests = 0;

  constructor(
    private readonly destination: AudioNode,
    private readonly onError: (error: unknown) => void,
    private readonly say: (status: string) => void,
  ) {}

  get isPlaying(): boolean {
    return this.#show !== undefined;
  }

  /** If this rejects, what was playing plays on. */
  async swapIn(loading: Promise<Patch>): Promise<void> {
    const request = ++this.#requests;
    const patch = await loading;
    if (request !== this.#requests) return patch.dispose();

    const { sampleRate } = this.destination.context;
    const mixer = this.#show?.mixer ?? new LiveMixer({ sampleRate });
    const slot = `patch ${this.#slot}`;
    try {
      // The first sound has nothing to fade from, and keeps its attack.
      mixer.set(slot, patch.signal, this.#show ? {} : { fade: 0 });
    } catch (error) {
      patch.dispose();
      throw error;
    }
    for (const name of mixer.names) if (name !== slot) mixer.remove(name);

    const last = this.#show;
    last?.patch.dispose();
    this.#show = { mixer, patch, player: last?.player ?? this.#play(mixer) };
    const { duration } = patch.signal;
    this.say(
      `Playing ${duration < Infinity ? `a sound of ${duration.toFixed(1)} s` : 'an endless sound'}`,
    );
  }

  /** The next patch is another piece, and starts at its beginning. */
  startAfresh(): void {
    this.#slot++;
  }

  stop(): void {
    this.#requests++;
    this.#show?.patch.dispose();
    void this.#show?.player.stop();
    this.#show = undefined;
    this.say('Stopped');
  }

  #play(mixer: LiveMixer): Player {
    const player = play(mixer, { destination: this.destination });
    player.events.subscribe((event) => {
      if (event.type === 'error') this.onError(event.error);
      if (event.type === 'reset') {
        this.onError(
          new Error(`${event.node} met a value that is not finite, and has reset itself`),
        );
      }
      if (event.type === 'clip' && this.#show?.player === player && !this.#show.hasClipped) {
        this.#show.hasClipped = true;
        this.say('The sound goes beyond ±1, and is clipped. Lower its gain');
      }
    });
    player.done.catch((error) => {
      this.stop();
      this.onError(error);
    });
    return player;
  }
}
