/** A binary heap. `first` is always the item that comes before all the others. */
export class Heap<Item> {
  readonly items: Item[] = [];

  constructor(private readonly comesBefore: (a: Item, b: Item) => boolean) {}

  get first(): Item | undefined {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let place = items.length;
    for (
      let parent;
      place > 0 && this.comesBefore(item, items[(parent = (place - 1) >> 1)]);
      place = parent
    ) {
      items[place] = items[parent];
    }
    items[place] = item;
  }

  pop(): Item {
    const { items } = this;
    const [first, last] = [items[0], items.pop()!];
    if (items.length === 0) return first;
    let place = 0;
    for (let child = 1; child < items.length; place = child, child = 2 * child + 1) {
      if (child + 1 < items.length && this.comesBefore(items[child + 1], items[child])) child++;
      if (!this.comesBefore(items[child], last)) break;
      items[place] = items[child];
    }
    items[place] = last;
    return first;
  }
}
