import { NoDeviceError } from './no-device-error.js';

const POLL_MILLISECONDS = 2;

/**
 * Five seconds: a Bluetooth speaker can take a few to wake. Polls are counted and not the time,
 * so that a process that was suspended does not blame the device.
 */
const MOST_POLLS = 5000 / POLL_MILLISECONDS;

/** Waits for a device, which no backend can signal in time. All waits share one timer. */
export class Poller {
  readonly #isReady: () => boolean;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #polls = 0;
  #resolve!: () => void;
  #reject!: (error: unknown) => void;

  constructor(isReady: () => boolean) {
    this.#isReady = isReady;
  }

  wait(): Promise<void> {
    return new Promise(this.#start);
  }

  readonly #start = (resolve: () => void, reject: (error: unknown) => void): void => {
    this.#resolve = resolve;
    this.#reject = reject;
    this.#polls = 0;
    this.#timer = this.#timer?.refresh() ?? setTimeout(this.#poll, POLL_MILLISECONDS);
  };

  readonly #poll = (): void => {
    try {
      if (this.#isReady()) this.#resolve();
      else if (++this.#polls < MOST_POLLS) this.#timer?.refresh();
      else throw new NoDeviceError('The sound device has stopped taking sound');
    } catch (error) {
      this.#reject(error);
    }
  };
}
