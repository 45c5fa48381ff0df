// A feed-forward compressor with the smooth decoupled peak detector, in decibels, of Giannoulis,
// Massberg and Reiss. Only the detector is recursive: the logarithm and the power have kernels of
// their own.
import {
  checkOne,
  checkOptions,
  defineNode,
  is,
  named,
  type KernelBuilder,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { finiteOrZero, spoiltBy } from '../common/non-finite.js';
import { linked, loudest } from './linking.js';

export interface CompressorOptions {
  /** The level above which it acts, in dB. Default −20. */
  threshold?: Param;
  /** The dB in for each dB out, above the threshold: from 1 to `Infinity`. Default 4. */
  ratio?: Param;
  /** The seconds in which the gain makes 63% of a fall, in dB. Default 0.01. */
  attack?: Param;
  /** The seconds in which the detector lets go of 63% of it. Default 0.1. */
  release?: Param;
  /** The width in dB, centred on the threshold, over which the ratio sets in. Default 0. */
  knee?: Param;
  /** A gain after it, in dB. Default 0. */
  makeup?: Param;
  /** The signal whose level it follows, if not the input. */
  sidechain?: Signal;
}

const TIME = is.param({ min: 0, unit: 'seconds' });
const MOST_DB = 200;
const LEVEL = is.param({ min: -MOST_DB, max: MOST_DB, unit: 'dB' });

const OPTIONS = {
  threshold: LEVEL.or(-20),
  ratio: is.param({ min: 1, endless: true }).or(4),
  attack: TIME.or(0.01),
  release: TIME.or(0.1),
  knee: is.param({ min: 0, max: MOST_DB, unit: 'dB' }).or(0),
  makeup: LEVEL.or(0),
  sidechain: is.signal.optional,
};

const DB_PER_DOUBLING = 20 * Math.log10(2);

/** Stands in for 0 under a division. */
const TINY = 1e-20;

/** The dB to take off, if the compressor were instant. */
const staticCurve = defineNode(
  'compressor',
  { audio: ['key'], params: ['threshold', 'ratio', 'knee'] },
  (_, { key, threshold, ratio, knee }) => {
    const width = knee.clamp(0, MOST_DB);
    const kneeStart = threshold.clamp(-MOST_DB, MOST_DB).sub(width.mul(0.5));
    const over = key.abs().log2().mul(DB_PER_DOUBLING).sub(kneeStart).max(0);
    const inKnee = over.min(width);
    const rounded = inKnee.mul(inKnee).mul(width.mul(2).max(TINY).reciprocal());
    const excess = over.sub(inKnee).add(rounded);
    return spoiltBy(excess.mul(ratio.max(1).reciprocal().subFrom(1)), key);
  },
);

/** What is left after one frame of a decay with this time constant. */
function retention(k: KernelBuilder, seconds: Value): Value {
  return seconds.mul(k.sampleRate).max(TINY).reciprocal().neg().exp().min(1);
}

const detector = defineNode(
  'compressor',
  { audio: ['wanted'], params: ['attack', 'release'] },
  (k, { wanted, attack, release }) => {
    const peak = k.state(0);
    const lag = k.state(0);
    const before = peak.value;
    const kept = retention(k, release);
    const released = before.mul(kept).add(wanted.mul(kept.subFrom(1)));
    peak.set(released.max(wanted));
    // The attack stores how far it lags the peak. In 32 bits, a stored level would stall short.
    lag.set(lag.value.add(peak.value.sub(before)).mul(retention(k, attack)));
    return peak.value.sub(lag.value);
  },
);

const amplifier = defineNode(
  'compressor',
  { audio: ['s', 'reduction'], params: ['makeup'] },
  (_, { s, reduction, makeup }) => {
    const db = makeup.clamp(-MOST_DB, MOST_DB).sub(reduction);
    return finiteOrZero(s).mul(db.mul(1 / DB_PER_DOUBLING).exp2());
  },
);

/**
 * Turns loud passages down. A steady peak level L above the threshold T, both in dB, leaves at
 * T + (L − T)/ratio + makeup. All channels share one gain, which follows the loudest.
 *
 * @example
 * const kick = sinosc(phasor(2).mul(-8).exp(), 55);
 * saw(110).gain(0.3).compressor({ threshold: -30, ratio: 8, sidechain: kick }); // ducks under it
 */
export function compressor(s: Signal, options?: CompressorOptions): Signal {
  checkOne('compressor', 's', s, is.signal);
  const { threshold, ratio, attack, release, knee, makeup, sidechain } = checkOptions(
    'compressor',
    options,
    OPTIONS,
  );
  return named('compressor', () => {
    const key = loudest(sidechain ?? s);
    const finiteRatio = ratio === Infinity ? 1 / TINY : linked(ratio);
    const wanted = staticCurve(key, linked(threshold), finiteRatio, linked(knee), {
      duration: s.duration,
    });
    return amplifier(s, detector(wanted, linked(attack), linked(release)), linked(makeup));
  });
}
