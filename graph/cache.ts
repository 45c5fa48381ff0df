/**
 * A cache that keeps the `capacity` entries used last, and at most as many again. It forgets a
 * whole generation at a time, since deleting from a `Map` one by one is slow.
 */
export class BoundedCache<Key, Value> {
  #young = new Map<Key, Value>();
  #old = new Map<Key, Value>();

  constructor(private readonly capacity: number) {}

  get(key: Key, make: () => Value): Value {
    let value = this.#young.get(key);
    if (value !== undefined) return value;
    value = this.#old.get(key) ?? make();
    if (this.#young.size >= this.capacity) {
      this.#old = this.#young;
      this.#young = new Map();
    }
    this.#young.set(key, value);
    return value;
  }
}

/** Remembers a function's results, such as the kernel for each count or mode. */
export function memoize<Keys extends (string | number | boolean)[], Value>(
  make: (...keys: Keys) => Value,
): (...keys: Keys) => Value {
  const cache = new BoundedCache<string, Value>(256);
  return (...keys) => cache.get(keys.join(), () => make(...keys));
}
