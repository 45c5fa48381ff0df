import { checkOne, checkOptions, closeLoop, is, type Signal } from '../../graph/index.js';

export interface FeedbackOptions {
  /** Default 1. */
  channels?: number;
  /** In seconds. It is endless by default. */
  duration?: number;
}

/**
 * A signal that is made from its own output of one sample ago. Any node that neither looks ahead
 * nor moves in time may stand in the loop.
 *
 * @example
 * const burst = noise(line(0.5, 0.01, 0));
 * feedback((previous) => previous.delay(1 / 220).lowpass({ cutoff: 9000 }).gain(0.99).add(burst));
 */
export function feedback(body: (previous: Signal) => Signal, options?: FeedbackOptions): Signal {
  checkOne('feedback', 'body', body, is.fn());
  const { channels, duration } = checkOptions('feedback', options, {
    channels: is.channels.or(1),
    duration: is.duration.or(Infinity),
  });
  return closeLoop(body, channels, duration);
}
