// Grains take turns among a fixed number of slots, each of which plays one grain at a time.
import {
  checkOptions,
  defineNode,
  is,
  named,
  splitChannels,
  sum,
  times,
  type Operand,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { mul } from '../arithmetic/multiply.js';
import { FRACTION } from '../common/rules.js';
import { mono } from '../stereo/mono.js';
import { merge } from '../stereo/channels.js';
import type { SampleSource } from './material.js';
import { readSource, sourceTables } from './source-tables.js';

export interface GranulateOptions {
  /** Where a grain starts, as a share of the source. It moves back to fit inside. Default 0. */
  position?: Param;
  /** A grain's length in seconds, from 0.001 to 10. Default 0.08. */
  size?: Param;
  /** Grains a second, evenly spaced, up to 2,000. Default 20. */
  density?: Param;
  /** In semitones, up to ±48. Default 0. */
  pitch?: Param;
  /**
   * From 0 to 1. Each grain starts up to this share of the source from `position`, and is panned up
   * to this far from the centre. Default 0.
   */
  spread?: Param;
  /** Pins the scattering. */
  seed?: number;
}

const SIZE = { min: 0.001, max: 10, unit: 'seconds' };
const MOST_DENSITY = 2000;
const MOST_SEMITONES = 48;
const OPTIONS = {
  position: FRACTION.or(0),
  size: is.param(SIZE).or(0.08),
  density: is.param({ min: 0, max: MOST_DENSITY, unit: 'grains a second' }).or(20),
  pitch: is.param({ min: -MOST_SEMITONES, max: MOST_SEMITONES, unit: 'semitones' }).or(0),
  spread: FRACTION.or(0),
  seed: is.seed,
};

const MOST_SLOTS = 128;
/** For a size or a density that is a signal. An idle slot costs as much as a busy one. */
const USUAL_SLOTS = 32;
/** The mean square of a Hann window. */
const WINDOW_POWER = 3 / 8;
/** A grain this far through is under −60 dB, and makes way for the next. */
const NEARLY_OVER = 0.99;

const grainsPerSecond = (density: Value): Value => density.clamp(0, MOST_DENSITY);

/**
 * Gives the slot whose grain starts on this frame, or −1, and the share of a frame since its exact
 * time. All slots follow the one clock, so grains stay evenly spaced when an edit adds slots.
 */
const clock = defineNode(
  'granulate',
  { params: ['density'], fixed: ['slots'] },
  (k, { density, slots }) => {
    const grainHz = grainsPerSecond(density);
    const phase = k.phase(grainHz).ramp();
    const lastPhase = k.state(1);
    const next = k.state(0);
    const isDue = lastPhase.value.gt(lastPhase.set(phase));
    const turn = next.value.lt(slots).select(next.value, 0);
    next.set(isDue.select(turn.add(1), turn));
    const lateFrames = phase.eq(0).select(0, phase.mul(k.sampleRate).div(grainHz).min(1));
    return [isDue.select(turn, -1), lateFrames];
  },
);

/** Gives its grain's first frame in the source, the frames read since, and a gain for each side. */
const slot = defineNode(
  'granulate',
  {
    params: ['turn', 'lateFrames', 'position', 'size', 'density', 'pitch', 'spread'],
    fixed: ['index', 'slots', 'sourceFrames', 'sourceRate'],
  },
  (k, { turn, lateFrames, index, slots, sourceFrames, sourceRate, ...settings }) => {
    const { position, size, density, pitch, spread } = settings;
    const age = k.state(0);
    const windowStep = k.state(0);
    const isIdle = windowStep.value.eq(0).or(age.value.mul(windowStep.value).ge(NEARLY_OVER));
    const starts = turn.eq(index).and(isIdle);
    const forGrain = (value: Operand, cell = k.state(0)): Value =>
      cell.set(starts.select(value, cell.value));

    const grainHz = grainsPerSecond(density);
    const ratio = pitch.clamp(-MOST_SEMITONES, MOST_SEMITONES).div(12).exp2();
    const readRate = ratio.mul(sourceRate);
    const longest = slots.div(grainHz).min(sourceFrames.max(1).div(readRate));
    const seconds = size.clamp(SIZE.min, SIZE.max).min(longest);
    const scatter = (): Value => k.random().mul(spread.clamp(0, 1));
    // What is scattered past an end is reflected, so that grains do not crowd there.
    const share = position.clamp(0, 1).add(scatter()).abs().subFrom(1).abs().subFrom(1);
    const latest = sourceFrames.sub(seconds.mul(readRate));
    const origin = forGrain(share.mul(sourceFrames).min(latest).max(0).round());

    const frames = starts.select(lateFrames, age.value);
    age.set(frames.add(1));
    const progress = frames.mul(forGrain(seconds.mul(k.sampleRate).reciprocal(), windowStep));
    const sine = progress.min(1).mul(0.5).sinCycles();
    const power = seconds.mul(grainHz).mul(WINDOW_POWER).max(1);
    const pan = scatter();
    const gains = [pan.neg(), pan].map((side) => forGrain(side.add(1).div(power).sqrt()));
    const read = frames.mul(forGrain(readRate.div(k.sampleRate)));
    return [origin, read, ...gains.map((gain) => gain.mul(sine.mul(sine)))];
  },
);

const reader = defineNode(
  'granulate',
  { params: ['origin', 'frames'], tables: ['samples'] },
  (_, { origin, frames, samples }) => readSource(samples, origin, frames),
);

function slotsFor(size: Param, density: Param): number {
  if (typeof size !== 'number' || typeof density !== 'number') return USUAL_SLOTS;
  return Math.min(Math.max(1, Math.ceil(size * density)), MOST_SLOTS);
}

/**
 * An endless stereo stream of grains: short pieces of a recording, each under a Hann window. A
 * grain keeps the settings that it began with. Where grains pile up they are turned down, so a
 * dense cloud is as loud as its source.
 *
 * Grains are shortened to fit in the source, and so that at most 128 sound at once, or 32 if `size`
 * or `density` is a signal. They are read as by `readAt`, so a bright source that is pitched up can
 * alias.
 *
 * @param source Anything that `sample` takes. A signal is computed whole, at once: at its own `tempo`
 * or else 120, whatever the sink's.
 * @example
 * const chord = mix([220, 277, 330].map((freq) => pluck(freq).gain(0.4)));
 * granulate(chord, { position: lfo(0.1, 0, 0.2), size: 0.2, density: 40, spread: 0.1 });
 */
export function granulate(source: SampleSource, options?: GranulateOptions): Signal {
  const { position, size, density, pitch, spread, seed } = checkOptions(
    'granulate',
    options,
    OPTIONS,
  );
  const { channels, frames, sampleRate } = sourceTables('granulate', source);
  const slots = slotsFor(size, density);
  const [turn, lateFrames] = splitChannels(clock(density, slots));
  const settings = [turn, lateFrames, position, size, density, pitch, spread] as const;
  const play = (index: number): Signal => {
    const grain = slot(...settings, index, slots, frames, sampleRate, { seed });
    const [origin, read, left, right] = splitChannels(grain);
    const sound = merge(...channels.map((table) => reader(origin, read, table)));
    return mul(sound.channels > 2 ? mono(sound) : sound, merge(left, right));
  };
  return named('granulate', () => sum('granulate', times(slots, play)));
}
