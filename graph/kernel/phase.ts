import { quarterSine } from './maths.js';
import type { Int, Value } from './value.js';

/** A phase counts in steps of which this many make a cycle. */
export const WHOLE_CYCLE = 2 ** 32;
const QUARTER_CYCLE = WHOLE_CYCLE / 4;
/** The largest 32-bit float below 1. */
const JUST_BELOW_ONE = 1 - 2 ** -24;

/** A place in an oscillator's cycle. It is an integer, so it wraps for free and never drifts. */
export class Phase {
  /** @internal */
  constructor(
    private readonly running: Int,
    /** Kept apart from `running`, so that fixed offsets add up before the render starts. */
    private readonly offset?: Int,
  ) {}

  /** The phase as an integer, where 2^32 is one cycle. */
  get turns(): Int {
    return this.offset ? this.running.add(this.offset) : this.running;
  }

  /** The phase so many cycles further on. */
  shift(cycles: Value): Phase {
    const wrapped = cycles.sub(cycles.add(0.5).floor());
    const offset = wrapped.mul(WHOLE_CYCLE).toInt();
    return new Phase(this.running, this.offset?.add(offset) ?? offset);
  }

  /** The phase of a whole multiple of the frequency, which stays locked to this one. */
  harmonic(multiple: Value): Phase {
    return new Phase(this.turns.mul(multiple.toInt()));
  }

  /** In cycles, from 0 to just below 1. */
  ramp(): Value {
    // Rounding the last bit up makes a cycle that ends on a frame begin again on that very frame.
    // Halving clears the top bit, which `toFloat` would take for a sign.
    const half = this.turns.add(1).shiftRight(1).toFloat();
    return half.mul(2 / WHOLE_CYCLE).min(JUST_BELOW_ONE);
  }

  /** In cycles, from −0.5 to 0.5. It is most precise near 0. */
  centred(): Value {
    return this.turns.toFloat().mul(1 / WHOLE_CYCLE);
  }

  /** sin(2π·phase). */
  sine(): Value {
    // Folding the phase gives a triangle wave, which a quarter of a sine then bends into shape.
    const ahead = this.running.add(this.offset?.add(QUARTER_CYCLE) ?? QUARTER_CYCLE);
    const triangle = ahead.abs().sub(QUARTER_CYCLE);
    return quarterSine(triangle.toFloat().mul(1 / QUARTER_CYCLE));
  }
}
