import {
  checkOne,
  defineBlock,
  formatCount,
  is,
  MOST_RENDERED_SAMPLES,
  type Signal,
  type Source,
} from '../../graph/index.js';
import { checkEnds } from '../common/rules.js';
import { readAll } from '../sources/input-recording.js';

function readWithinLimit(source: Source): Float32Array[] {
  const samples = source.frames * source.channels;
  if (samples <= MOST_RENDERED_SAMPLES) return readAll(source);
  source.close();
  throw new RangeError(
    `reverse: s is kept in memory, so it may have at most 2^29 samples, ` +
      `and has ${formatCount(samples)}. Reverse it in parts, and append those`,
  );
}

const backwards = defineBlock<object>('reverse', {
  seekable: true,
  create(_, { once, open }) {
    const channels = once(() => readWithinLimit(open(0)));
    const last = channels[0].length - 1;
    return {
      process(frames, outputs, position) {
        for (let channel = 0; channel < channels.length; channel++) {
          const samples = channels[channel];
          const output = outputs[channel];
          // In `append` a sound may be asked for one frame more than its own length.
          for (let frame = 0; frame < frames; frame++) {
            output[frame] = last < 0 ? 0 : samples[Math.max(0, last - position - frame)];
          }
        }
      },
    };
  },
});

/**
 * The signal backwards, frame for frame. It must have an end, and is kept in memory for the rest of
 * the rendering: 4 bytes a sample, up to 2^29 samples.
 *
 * @example
 * noise(decay(0.1)).lpf(3000).reverse(); // a swell
 */
export function reverse(s: Signal): Signal {
  checkEnds('reverse', checkOne('reverse', 's', s, is.signal));
  const { duration, channels } = s;
  return backwards({}, { name: 'reverse', inputs: [s], duration, channels });
}
