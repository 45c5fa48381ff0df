import type { BlockContext, BlockProcessor } from '../../graph/index.js';
import { Resampler } from '../spectral/resampler.js';
import type { Recording } from './recording.js';

/** Plays a recording from the context's first frame, at the context's sample rate. */
export function playRecording(
  recording: Recording,
  { sampleRate, start, fault }: BlockContext,
): BlockProcessor {
  const reader = recording.open();
  let next = start;
  const pull = (frames: number, into: readonly Float32Array[]): void => {
    const available = Math.max(0, Math.min(frames, recording.frames - next));
    if (available > 0) reader.read(next, available, into);
    if (available < frames) for (const samples of into) samples.fill(0, available, frames);
    next += frames;
  };
  const close = (): void => reader.close();
  if (recording.sampleRate === sampleRate) return { process: pull, close };

  const { channels, sampleRate: fromRate } = recording;
  const resampler = new Resampler({
    channels,
    pull,
    onFault: fault,
    fromRate,
    toRate: sampleRate,
    startFrame: start,
  });
  next = resampler.firstInputFrame;
  return { process: (frames, outputs) => resampler.process(frames, outputs), close };
}

/** What a signal that plays a recording is like. */
export function outlineOf({ frames, channels, sampleRate }: Omit<Recording, 'open'>): {
  duration: number;
  channels: number;
  preferredRate: number;
} {
  return { duration: frames / sampleRate, channels, preferredRate: sampleRate };
}
