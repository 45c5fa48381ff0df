import type { DelayLine, KernelBuilder, Value } from '../../graph/index.js';

/** The all-pass has its pole here, which must stay inside the unit circle. */
const MOST_COEFFICIENT = 0.9;

/**
 * Reads a delay line inside a resonator, through a first-order all-pass whose delay is exact at
 * `pitch`. An interpolating `read` would take some treble on every trip, and how much would depend
 * on the note. The all-pass covers 0.5 to 1.5 frames, where it settles quickly.
 */
export function readInTune(k: KernelBuilder, line: DelayLine, frames: Value, pitch: Value): Value {
  const whole = frames.sub(0.5).floor();
  const fraction = frames.sub(whole);
  const halfCycles = pitch.div(k.sampleRate).mul(0.5);
  const sineOf = (multiple: Value): Value => halfCycles.mul(multiple).sinCycles();
  const coefficient = sineOf(fraction.subFrom(1)).div(sineOf(fraction.add(1)));
  // Both inputs come from the line, so the state stays right when a glide changes `whole`.
  const output = k.state(0);
  const change = line
    .at(whole)
    .sub(output.value)
    .mul(coefficient.clamp(-MOST_COEFFICIENT, MOST_COEFFICIENT));
  return output.set(change.add(line.at(whole.add(1))));
}
