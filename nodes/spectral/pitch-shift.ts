import {
  BLOCK_FRAMES,
  check,
  defineBlock,
  is,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { firstInput } from '../common/input-window.js';
import { steering } from '../common/steering.js';
import { MOST_SEMITONES, steadyShifter, SteeredShifter } from './pitch-shifter.js';
import { checkWindowOptions, type WindowOptions } from './window-options.js';

const SEMITONES = is.param({ min: -MOST_SEMITONES, max: MOST_SEMITONES });

const steady = defineBlock<Required<WindowOptions> & { semitones: number }>('pitchShift', {
  create: ({ semitones, ...windows }, context) =>
    steadyShifter({ ...firstInput(context), ...windows }, semitones),
});

const steered = defineBlock<Required<WindowOptions>>('steeredPitchShift', {
  create(windows, context) {
    const shifter = new SteeredShifter({ ...firstInput(context), ...windows });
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
 * A window should hold three periods of the lowest note. At 48 kHz, a deep voice or a chord is
 * clearer with a `windowSize` of 2,048.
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
  const outline = { name: 'pitchShift', duration: s.duration, channels: s.channels };
  return typeof semitones === 'number'
    ? steady({ ...windows, semitones }, { ...outline, inputs: [s] })
    : steered(windows, { ...outline, inputs: [s, steering(semitones)] });
}
