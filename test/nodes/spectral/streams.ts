import type { Pull } from '../../../nodes/common/input-window.js';

/** The stream options that deliver these channels from `start` on, and then silence. */
export function streamOf(channels: ArrayLike<number>[], start = 0) {
  let position = start;
  const pull: Pull = (frames, into) => {
    channels.forEach((samples, channel) => {
      for (let frame = 0; frame < frames; frame++) {
        into[channel][frame] = position + frame < samples.length ? samples[position + frame] : 0;
      }
    });
    position += frames;
  };
  return { channels: channels.length, pull };
}

interface Processor {
  process(frames: number, outputs: Float32Array[], param: Float32Array): void;
}

/** Runs a processor in calls of the given sizes, in turn. `param` is a number or a function of the frame. */
export function run(
  processor: Processor,
  frames: number,
  { channels = 1, sizes = [1000], param = 0 as number | ((frame: number) => number) } = {},
) {
  const outputs = Array.from({ length: channels }, () => new Float32Array(frames).fill(NaN));
  const values = new Float32Array(frames).map((_, frame) =>
    typeof param === 'number' ? param : param(frame),
  );
  for (let done = 0, call = 0; done < frames; call++) {
    const count = Math.min(sizes[call % sizes.length], frames - done);
    const views = outputs.map((samples) => samples.subarray(done));
    processor.process(count, views, values.subarray(done));
    done += count;
  }
  return outputs;
}

export function largestError(actual: Float32Array, expected: (frame: number) => number, from = 0) {
  return actual.reduce(
    (most, x, frame) => (frame < from ? most : Math.max(most, Math.abs(x - expected(frame)))),
    0,
  );
}
