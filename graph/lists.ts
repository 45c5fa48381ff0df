/** A list with an item for each of `0 … count − 1`. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  const items = new Array<Item>(count);
  for (let index = 0; index < count; index++) items[index] = make(index);
  return items;
}

/** Adds an item to the list that is kept under `key`, which it starts if need be. */
export function addUnder<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
