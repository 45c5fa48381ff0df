import { checkOne, describeSum, is, Signal } from '../../graph/index.js';

/**
 * A sound that takes no time in a `track`, so that hits in a row play together. `hit` and `drumkit`
 * make them.
 *
 * @example
 * drumkit('Techno').kick instanceof DrumHit;
 */
export class DrumHit extends Signal {
  /** The linear gain with which it plays its sound. */
  readonly velocity: number;
  /** The file that it was loaded from, if any. */
  readonly sampleFile: string | undefined;
  /** @internal What it plays, at a velocity of 1. */
  readonly sound: Signal;

  /** @internal */
  constructor(sound: Signal, velocity = 1, sampleFile?: string) {
    super(describeSum('hit', [checkOne('DrumHit', 'sound', sound, is.signal)], [velocity]));
    this.sound = sound;
    this.velocity = velocity;
    this.sampleFile = sampleFile;
    Object.freeze(this);
  }
}
