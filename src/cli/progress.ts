import { formatDuration } from '../format.js';

/** A shorter job is over before a bar could be read. */
const DELAY_MILLISECONDS = 400;
const REDRAW_MILLISECONDS = 100;
const BAR_CELLS = 30;
const CLEAR_LINE = '\x1b[K';

/** A bar on standard error, for long jobs and on a terminal only. */
export class ProgressBar {
  readonly #start = performance.now();
  #nextDraw = this.#start + DELAY_MILLISECONDS;
  #isShown = false;

  update(fraction: number): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now < this.#nextDraw || fraction === 0) return;
    this.#nextDraw = now + REDRAW_MILLISECONDS;
    this.#isShown = true;
    const bar = '█'.repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const secondsLeft = Math.ceil(((now - this.#start) / 1000) * (1 / fraction - 1));
    const line = `${bar} ${Math.floor(100 * fraction)}%, ${formatDuration(secondsLeft)} left`;
    // The cursor goes back to the margin, so that a warning would overwrite the bar.
    process.stderr.write(`${line.slice(0, (process.stderr.columns || 80) - 1)}${CLEAR_LINE}\r`);
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
  }
}
