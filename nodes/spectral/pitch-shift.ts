import {
  BLOCK_FRAMES,
  check,
  defineBlock,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { MAX_SEMITONES, PitchShifter } from './pitch-shifter.js';
import { steering } from './steering.js';
import { firstInput } from './stream.js';
import { checkWindowOptions, type WindowOptions } from './window-options.js';

const SEMITONES = is.param({ min: -MAX_SEMITONES, max: MAX_SEMITONES });

const shifted = defineBlock<Required<WindowOptions>>('pitchShift', {
  create(windows, context) {
    const shifter = new PitchShifter({ ...firstInput(context), ...windows });
    const semitones = context.open(1);
    const block = [new Float32Array(BLOCK_FRAMES)];
    return {
      process(frames, outputs) {
        semitones.pull(frames, block);
        shifter.process(frames, outputs, block[0]);
      },
    };
  },
});

/**
 * Multiplies every frequency by 2^(semitones/12), and keeps the length and timing. It is a phase
 * vocoder with phase locking, which streams, adds no latency and keeps the stereo image. Formants
 * move with the pitch.
 *
 * @param semitones From −48 to 48. It need not be whole.
 * @example
 * const note = saw(220).mul(adsr(0.2, 0.5, { release: 0.05 }));
 * mix(note, note.pitchShift(4), note.pitchShift(7)); // a major chord
 */
export function pitchShift(s: Signal, semitones: Param, options?: WindowOptions): Signal {
  check('pitchShift', { s, semitones }, { s: is.signal, semitones: SEMITONES });
  const windows = checkWindowOptions('pitchShift', options);
  if (semitones === 0) return s;
  const { duration, channels } = s;
  const inputs = [s, steering(semitones)];
  return shifted(windows, { name: 'pitchShift', inputs, duration, channels });
}
