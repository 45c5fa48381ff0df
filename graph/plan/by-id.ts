/** A map whose keys are numbered from 0. It is several times as quick as a `Map`, and stays so when it is large. */
export class ById<Key extends { readonly id: number }, Value> {
  readonly #values: (Value | undefined)[] = [];

  get({ id }: Key): Value | undefined {
    return id < this.#values.length ? this.#values[id] : undefined;
  }

  set({ id }: Key, value: Value): void {
    // An array that is written far beyond its end becomes a hash table.
    while (this.#values.length < id) this.#values.push(undefined);
    this.#values[id] = value;
  }
}
