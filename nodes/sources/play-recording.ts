import {
  BLOCK_FRAMES,
  type BlockContext,
  type BlockProcessor,
  type Source,
} from '../../graph/index.js';
import { Resampler } from '../resampling/resampler.js';
import { HIGHEST_VARISPEED_RATIO, Varispeed } from '../resampling/varispeed.js';
import type { Recording } from './recording.js';

/** The limits on a speed. Filters lengthen with it, so each frame costs in proportion. */
export const SPEED_RANGE = { min: 1 / 1024, max: 64 };

/** Reads a recording onward from `next`, and silence after its end. */
class Playhead {
  private readonly reader;

  constructor(
    private readonly recording: Recording,
    public next = 0,
  ) {
    this.reader = recording.open();
  }

  readonly pull = (frames: number, into: readonly Float32Array[]): void => {
    const available = Math.max(0, Math.min(frames, this.recording.frames - this.next));
    if (available > 0) this.reader.read(this.next, available, into);
    if (available < frames) for (const samples of into) samples.fill(0, available, frames);
    this.next += frames;
  };

  readonly close = (): void => this.reader.close();
}

/** Plays a recording from the context's first frame, at the context's sample rate. */
export function playRecording(
  recording: Recording,
  { sampleRate: toRate, start, fault }: BlockContext,
  speed = 1,
): BlockProcessor {
  const fromRate = recording.sampleRate * speed;
  const playhead = new Playhead(recording, start);
  const { pull, close } = playhead;
  if (fromRate === toRate) return { process: pull, close };

  const { channels } = recording;
  const resampler = new Resampler({
    channels,
    pull,
    onFault: fault,
    fromRate,
    toRate,
    startFrame: start,
  });
  playhead.next = resampler.firstInputFrame;
  return { process: (frames, outputs) => resampler.process(frames, outputs), close };
}

/** Plays a recording from its start, at the speed that a mono source gives for each frame. */
export function playAtSpeeds(
  recording: Recording,
  { sampleRate, fault }: BlockContext,
  speeds: Source,
): BlockProcessor {
  const { pull, close } = new Playhead(recording);
  const scale = recording.sampleRate / sampleRate;
  const { channels } = recording;
  const varispeed = new Varispeed({
    channels,
    pull,
    onFault: fault,
    scale,
    maxRatio: Math.min(SPEED_RANGE.max * scale, HIGHEST_VARISPEED_RATIO),
  });
  const block = [new Float32Array(BLOCK_FRAMES)];
  const process = (frames: number, outputs: readonly Float32Array[]): void => {
    speeds.pull(frames, block);
    varispeed.process(frames, outputs, block[0]);
  };
  return { process, close };
}

/** What a signal that plays a recording is like. */
export function outlineOf({ frames, channels, sampleRate }: Omit<Recording, 'open'>): {
  duration: number;
  channels: number;
  preferredRate: number;
} {
  return { duration: frames / sampleRate, channels, preferredRate: sampleRate };
}
