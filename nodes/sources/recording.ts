/** Recorded audio that can be read any number of times, from any frame: a file or a buffer. */
export interface Recording {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
  /** The same object for all recordings of the same samples, if that is not the recording itself. */
  readonly owner?: object;
  open(): RecordingReader;
}

export interface RecordingReader {
  /**
   * Fills the first `count` places of each channel with the frames from `start` on, all of which
   * lie inside the recording unless it is `extended`. Reading on from the last call is fastest.
   * Any other `start` seeks.
   */
  read(start: number, count: number, channels: readonly Float32Array[]): void;
  close(): void;
}
