/**
 * The arguments of a function that takes any number of signals, less the index and the array that
 * `signals.reduce(mix)` passes after the first two.
 */
export function withoutReduceArguments<Item>(args: readonly Item[]): readonly Item[] {
  const [, item, index, array] = args;
  const isFromReduce =
    args.length === 4 && typeof index === 'number' && Array.isArray(array) && array[index] === item;
  return isFromReduce ? args.slice(0, 2) : args;
}
