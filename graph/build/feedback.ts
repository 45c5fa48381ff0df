import { show } from '../check/check.js';
import { Signal, type FeedbackLoop } from '../signal.js';
import { reshape } from './route.js';

/** Ties a signal to its own output of one frame ago. */
export function closeLoop(
  body: (previous: Signal) => Signal,
  channels: number,
  duration: number,
): Signal {
  const name = 'feedback';
  const loop: FeedbackLoop = {};
  const node = { kind: 'previous', inputs: [], loop } as const;
  const next = body(new Signal({ name, node, duration: Infinity, channels }));
  if (!(next instanceof Signal)) {
    throw new TypeError(`${name}: the function must return a signal, not ${show(next)}`);
  }
  if (next.channels !== 1 && next.channels !== channels) {
    throw new RangeError(
      `${name}: the function returned ${next.channels} channels, ` +
        `but the option channels is ${channels}. Give { channels: ${next.channels} }`,
    );
  }
  loop.output = reshape(name, next, { duration, channels });
  return loop.output;
}
