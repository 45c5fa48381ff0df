/** A plot's source that delivers these channels in chunks of the given size. */
export function sourceOf(channels: ArrayLike<number>[], chunkFrames = 1000) {
  const frames = channels[0].length;
  const samples = channels.map((each) => Float32Array.from(each));
  const chunks = Array.from({ length: Math.ceil(frames / chunkFrames) }, (_, index) =>
    samples.map((each) => each.subarray(index * chunkFrames, (index + 1) * chunkFrames)),
  );
  return { sampleRate: 48_000, channels: channels.length, frames, chunks };
}
