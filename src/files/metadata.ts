/**
 * Text about a recording. The common names are `title`, `artist`, `album`, `track`, `date`,
 * `genre`, `comment`, `copyright` and `software`.
 */
export type Tags = Record<string, string>;

/** A marker, or a region if it has an `end`. Both are frames, and `end` is exclusive. */
export interface Cue {
  start: number;
  end?: number;
  label: string;
}

/** A sampler loop in frames. `end` is exclusive: the loop is `end - start` frames long. */
export interface Loop {
  start: number;
  end: number;
}

export interface Metadata {
  tags: Tags;
  cues: Cue[];
  loops: Loop[];
}

/** The result of `read`, or nothing if it fails: broken metadata never blocks the audio. */
export function unlessBroken<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
