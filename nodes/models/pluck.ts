import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  type KernelBuilder,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { NEPERS_IN_60_DB, ringOutOfDecay } from '../common/ring-out.js';
import { FRACTION } from '../common/rules.js';
import { readInTune } from './tuned-delay.js';

export interface PluckOptions {
  /** The seconds in which the fundamental falls by 60 dB. Default 2. */
  decay?: Param;
  /**
   * From 0, a thumb on a dull string, to 1, where every partial rings equally long. Default 0.5.
   */
  brightness?: Param;
  /** Pins the noise that plucks it. */
  seed?: number;
  /** How long it lasts, in seconds. It defaults to the time to −90 dB. */
  tail?: number;
}

const LOWEST_HZ = 8;
/** A frame for the line's nearest tap, half a frame for the all-pass, and one for the damping. */
const SHORTEST_PERIOD_FRAMES = 2.5;
/** Where the string is plucked, as a share of its length. It misses every low harmonic's node. */
const PICK_POSITION = 0.28;
/** The burst, its reflection and the last of their smoothing. */
const PICK_PERIODS = 3;
/** It gives the string an RMS level of about 0.2, which leaves room for the peaks of noise. */
const PICK_LEVEL = 0.25;

const OPTIONS = {
  decay: is.param({ min: 0, unit: 'seconds' }).or(2),
  brightness: FRACTION.or(0.5),
  seed: is.seed,
  tail: is.seconds.optional,
};

const heldPitch = (k: KernelBuilder, freq: Value, lowest: Value): Value =>
  freq.max(lowest).min(k.sampleRate.div(SHORTEST_PERIOD_FRAMES));

/** One period of smoothed noise, less its reflection from the near end, which cancels any DC. */
const pick = defineNode(
  'pluck',
  { params: ['freq', 'brightness'], fixed: ['lowest'] },
  (k, { freq, brightness, lowest }) => {
    const period = k.sampleRate.div(heldPitch(k, freq, lowest));
    const line = k.delayLine(k.sampleRate.div(lowest));
    const burst = line.write(k.framesSince(0).lt(period).select(k.random(), 0));
    const balanced = burst.sub(line.at(period.mul(PICK_POSITION)));

    // A one-pole low-pass between the 2nd and the 128th harmonic, scaled to keep the noise's power.
    const harmonics = brightness.clamp(0, 1).mul(6).add(1).exp2();
    const logPole = harmonics.mul(-2 * Math.PI).div(period);
    const alpha = logPole.exp().subFrom(1);
    const smooth = k.state(0);
    const level = alpha.subFrom(2).div(alpha).sqrt().mul(PICK_LEVEL);
    return smooth.set(smooth.value.blend(balanced, alpha)).mul(level);
  },
);

const string = defineNode(
  'pluck',
  { audio: ['picked'], params: ['freq', 'decay', 'brightness'], fixed: ['lowest'] },
  (k, { picked, freq, decay, brightness, lowest }) => {
    const pitch = heldPitch(k, freq, lowest);
    const tripsInDecay = pitch.mul(decay.max(0));
    const keptEachTrip = k.of(-NEPERS_IN_60_DB).div(tripsInDecay).exp();

    // The taps (d/4, 1 − d/2, d/4) delay every partial by one frame, and keep 1 − d·sin²(ω/2) of
    // it. So a partial at ν kHz loses a further 2·(dullness·ν)² nepers a second, as far as d ≤ 1
    // allows. They may take half of the fundamental's loss, which keeps the loop's gain below 1
    // throughout.
    const scale = k.sampleRate.div(1000 * Math.PI);
    const dullness = brightness.clamp(0, 1).subFrom(1).mul(scale);
    const sine = pitch.div(k.sampleRate).mul(0.5).sinCycles();
    const allowed = keptEachTrip.subFrom(1).mul(0.5).div(sine.mul(sine));
    const damping = dullness.mul(dullness).mul(2).div(pitch).min(allowed).min(1);
    const gain = keptEachTrip.div(damping.mul(sine).mul(sine).subFrom(1));

    const line = k.delayLine(k.sampleRate.div(lowest));
    const middle = k.state(0);
    const oldest = k.state(0);
    const newest = readInTune(k, line, k.sampleRate.div(pitch).sub(1), pitch);
    const sides = newest.add(oldest.value).mul(damping.mul(0.25).mul(gain));
    const returned = middle.value.mul(damping.mul(0.5).subFrom(1).mul(gain)).add(sides);
    oldest.set(middle.value);
    middle.set(newest);
    // A pitch that leaps about can pump energy into the string.
    return line.write(returned.add(picked).clamp(-1, 1));
  },
);

/**
 * A plucked string, after Karplus and Strong: a burst of noise goes round a delay line, and loses a
 * little on each trip. It is in tune at every pitch and stays within ±1. It ends at −90 dB, after
 * one and a half times `decay`.
 *
 * @param freq In Hz, from 8 up. It is held below 0.4 of the sample rate.
 * @example
 * mix([110, 165, 220, 277].map((freq, i) => pluck(freq).gain(0.5).timeshift(0.04 * i)));
 */
export function pluck(freq: Param, options?: PluckOptions): Signal {
  checkOne('pluck', 'freq', freq, is.param({ min: LOWEST_HZ, unit: 'Hz' }));
  const { decay, brightness, seed, tail } = checkOptions('pluck', options, OPTIONS);
  const lowest = typeof freq === 'number' ? freq : LOWEST_HZ;
  const picked = pick(freq, brightness, lowest, { duration: PICK_PERIODS / lowest, seed });
  const duration = tail ?? Math.max(ringOutOfDecay(decay), picked.duration);
  return string(picked, freq, decay, brightness, lowest, { duration });
}
