import { downmix, type Signal } from '../../graph/index.js';

/** Fits a signal to a mix. Mono spreads as it plays, and a mono mix takes the mean. */
export function fitChannels(caller: string, signal: Signal, channels: number): Signal {
  if (channels === 1) return downmix(signal);
  if (signal.channels === 1 || signal.channels === channels) return signal;
  throw new RangeError(
    `${caller}: the signal has ${signal.channels} channels, but the option channels is ${channels}. ` +
      'They must match, or the signal be mono',
  );
}
