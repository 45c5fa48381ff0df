/**
 * A running total of lengths, by compensated summation. Plain addition gathers rounding errors,
 * which can tip an event that lies between two frames onto the wrong one.
 */
export class Clock {
  #total = 0;
  #lost = 0;

  get now(): number {
    return this.#total === Infinity ? Infinity : this.#total + this.#lost;
  }

  advance(length: number): void {
    const total = this.#total + length;
    this.#lost += Math.max(this.#total, length) - total + Math.min(this.#total, length);
    this.#total = total;
  }
}
