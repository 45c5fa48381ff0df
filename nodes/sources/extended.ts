// A resampler reads beyond both ends of a recording. If it found silence there, it would ring at
// that step, and two pieces that meet smoothly would click. So each end is carried on.
import { copyFrames, createChannels } from '../../graph/index.js';
import { FITTED_FRAMES, Prediction } from '../resampling/prediction.js';
import type { Recording, RecordingReader } from './recording.js';

interface Ends {
  head?: Float32Array[];
  tail?: Float32Array[];
  before?: Prediction[];
  after?: Prediction[];
}

/** Fitting a prediction takes longer than a short note takes to play. */
const knownEnds = new WeakMap<object, Ends>();

/**
 * The frames that the predictions are made from are read whole and kept. So a pass from start to
 * end never seeks, and what is predicted does not depend on where the reading began.
 */
class ExtendedReader implements RecordingReader {
  readonly #reader: RecordingReader;
  readonly #headEnd: number;
  readonly #tailStart: number;
  readonly #ends: Ends;

  constructor(private readonly recording: Recording) {
    const { frames, owner = recording } = recording;
    if (!knownEnds.has(owner)) knownEnds.set(owner, {});
    this.#ends = knownEnds.get(owner)!;
    this.#reader = recording.open();
    // A short recording is all head.
    this.#headEnd = frames < 2 * FITTED_FRAMES ? frames : FITTED_FRAMES;
    this.#tailStart = Math.max(this.#headEnd, frames - FITTED_FRAMES);
  }

  read(start: number, count: number, into: readonly Float32Array[]): void {
    for (let done = 0; done < count;) {
      const rest = done === 0 ? into : into.map((samples) => samples.subarray(done));
      done += this.#readSome(start + done, count - done, rest);
    }
  }

  close(): void {
    this.#reader.close();
  }

  /** Reads as far as the next border between two parts. Returns how many frames that was. */
  #readSome(start: number, most: number, into: readonly Float32Array[]): number {
    const { frames } = this.recording;
    const upTo = (border: number): number => Math.min(most, border - start);
    if (start < 0) {
      this.#ends.before ??= this.#headFrames().map(
        (samples) => new Prediction(samples.slice(0, FITTED_FRAMES).reverse()),
      );
      return predict(this.#ends.before, -1 - start, -1, upTo(0), into);
    }
    if (start < this.#headEnd) return copy(this.#headFrames(), start, upTo(this.#headEnd), into);
    if (start < this.#tailStart) {
      this.#reader.read(start, upTo(this.#tailStart), into);
      return upTo(this.#tailStart);
    }
    if (start < frames) {
      return copy(this.#tailFrames(), start - this.#tailStart, upTo(frames), into);
    }
    this.#ends.after ??= (this.#tailStart < frames ? this.#tailFrames() : this.#headFrames()).map(
      (samples) => new Prediction(samples.subarray(-FITTED_FRAMES)),
    );
    return predict(this.#ends.after, start - frames, 1, most, into);
  }

  #headFrames(): Float32Array[] {
    return (this.#ends.head ??= this.#load(0, this.#headEnd));
  }

  #tailFrames(): Float32Array[] {
    return (this.#ends.tail ??= this.#load(this.#tailStart, this.recording.frames));
  }

  #load(start: number, end: number): Float32Array[] {
    const channels = createChannels(this.recording.channels, end - start);
    if (end > start) this.#reader.read(start, end - start, channels);
    return channels;
  }
}

function copy(
  from: readonly Float32Array[],
  start: number,
  count: number,
  into: readonly Float32Array[],
): number {
  from.forEach((samples, channel) => copyFrames(samples, start, into[channel], 0, count));
  return count;
}

function predict(
  predictions: readonly Prediction[],
  first: number,
  step: number,
  count: number,
  into: readonly Float32Array[],
): number {
  predictions.forEach((prediction, channel) => {
    for (let n = 0; n < count; n++) into[channel][n] = prediction.at(first + n * step);
  });
  return count;
}

/** The same recording, whose reader also gives frames before its start and after its end. */
export function extended(recording: Recording): Recording {
  const { sampleRate, channels, frames } = recording;
  return { sampleRate, channels, frames, open: () => new ExtendedReader(recording) };
}
