import { currentLabel } from '../label.js';
import { Signal } from '../signal.js';

/** The channel count that some inputs share. Mono spreads, and any other mismatch is an error. */
export function commonChannels(name: string, inputs: readonly unknown[]): number {
  let channels = 1;
  for (const input of inputs) {
    if (!(input instanceof Signal) || input.channels === 1) continue;
    if (channels !== 1 && channels !== input.channels) {
      throw new RangeError(
        `${currentLabel() ?? name}: cannot combine signals of ${channels} and ` +
          `${input.channels} channels. They must match, or be mono`,
      );
    }
    channels = input.channels;
  }
  return channels;
}

/** The entry for a channel, in a list that may be mono. */
export function forChannel<Item>(items: readonly Item[], channel: number): Item {
  return items[items.length === 1 ? 0 : channel];
}
