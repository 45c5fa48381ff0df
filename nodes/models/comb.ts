import {
  check,
  checkOne,
  checkOptions,
  closeLoop,
  commonChannels,
  defineNode,
  is,
  LONGEST_DELAY_SECONDS,
  named,
  type KernelBuilder,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { ringOutOfLoop } from '../common/ring-out.js';
import { DC_BLOCK_HZ, withoutDc } from '../filters/dc-block.js';
import { readInTune } from './tuned-delay.js';

export interface CombOptions {
  /** What each trip round the loop multiplies by. Default 0.6. */
  gain?: Param;
  /** Shapes the sound on each trip. Any delay that it adds lowers the pitch. */
  filter?: (s: Signal) => Signal;
  /** The lowest `freq`, in Hz, at which a signal is held. Default 1. */
  minFreq?: number;
  /** Seconds to ring on after the input. It defaults to the time to −90 dB. */
  tail?: number;
}

const OPTIONS = {
  gain: is.param().or(0.6),
  filter: is.fn<(s: Signal) => Signal>().or((s) => s),
  minFreq: is.number({ min: 1 / LONGEST_DELAY_SECONDS, unit: 'Hz' }).or(1),
  tail: is.seconds.optional,
};

/**
 * The DC blocker's cutoff, as a share of the pitch. The blocker advances the fundamental more than
 * the overtones, which end up flat by up to 275 cents times this share: 2 cents. `dcBlock` itself
 * would make that 25 cents at 110 Hz.
 */
const CUTOFF_SHARE = 1 / 128;
const LIMITER_RELEASE_SECONDS = 0.1;
/** Lower down, flushing the blocker's state to 0 makes steps that would keep the loop alive. */
const FAINTEST = 2 ** -50;
/** A low comb's blocker takes far longer to settle, but only over an offset that nobody hears. */
const LONGEST_SETTLING_SECONDS = 1;

const heldPitch = (k: KernelBuilder, freq: Value, lowest: Value): Value =>
  freq.max(lowest).min(k.sampleRate.div(2));
const cutoffFor = (pitch: Value): Value => pitch.mul(CUTOFF_SHARE).min(DC_BLOCK_HZ);

const echo = defineNode(
  'comb',
  { audio: ['previous'], params: ['freq'], fixed: ['lowest'] },
  (k, { previous, freq, lowest }) => {
    const pitch = heldPitch(k, freq, lowest);
    const blockerLeadRadians = cutoffFor(pitch).div(pitch);
    const blockerLeadCycles = blockerLeadRadians.div(2 * Math.PI);
    // `previous` is a frame late already.
    const frames = k.sampleRate.div(pitch).mul(blockerLeadCycles.add(1)).sub(1);
    const line = k.delayLine(k.sampleRate.div(lowest).mul(1 + CUTOFF_SHARE));
    line.write(previous);
    return readInTune(k, line, frames, pitch);
  },
);

const guard = defineNode(
  'comb',
  { audio: ['s', 'returned'], params: ['gain', 'freq'], fixed: ['lowest'] },
  (k, { s, returned, gain, freq, lowest }) => {
    const cutoff = cutoffFor(heldPitch(k, freq, lowest));
    const blocked = withoutDc(k, returned.mul(gain).add(s), cutoff.mul(Math.PI).div(k.sampleRate));

    const envelope = k.state(0);
    const release = k.sampleRate.mul(-LIMITER_RELEASE_SECONDS).reciprocal().exp();
    const peak = envelope.set(blocked.abs().max(envelope.value.mul(release)));
    const isFaint = blocked.abs().lt(FAINTEST);
    return isFaint.select(0, blocked.div(peak.max(1)));
  },
);

/** To −90 dB for the echoes, and for the offset that the blocker is left with. */
function ringOut(freq: Param, gain: Param): number {
  const echoes = ringOutOfLoop(typeof freq === 'number' ? 1 / freq : freq, gain);
  if (typeof freq !== 'number' || typeof gain !== 'number' || gain === 0) return echoes;
  // Inside the loop, the blocker's offset creeps back at a low gain, and swings slowly at a high one.
  const cutoffRadians = 2 * Math.PI * Math.min(freq * CUTOFF_SHARE, DC_BLOCK_HZ);
  const creeping = (1 - gain) / cutoffRadians;
  const swinging = 2 / ((1 - gain) * freq + cutoffRadians / 2);
  const timeConstant = Math.abs(gain) < 1 ? Math.max(creeping, swinging) : 0;
  const settling = Math.min(ringOutOfLoop(timeConstant, 1 / Math.E), LONGEST_SETTLING_SECONDS);
  return Math.max(echoes, settling);
}

/**
 * A resonator that rings at `freq` and its multiples: y = guard(s + gain·filter(y delayed by
 * 1/freq)). The guard is a DC blocker and a limiter with no look-ahead, which keeps y within ±1 at
 * any gain. The delay allows for the guard's phase, so it rings in tune.
 *
 * @param freq In Hz. A signal is held between `minFreq` and Nyquist.
 * @example
 * snare(0.005).gain(0.5).comb(220, { gain: 0.98, filter: (s) => s.lowpass({ cutoff: 12000 }) });
 */
export function comb(s: Signal, freq: Param, options?: CombOptions): Signal {
  const { gain, filter, minFreq, tail } = checkOptions('comb', options, OPTIONS);
  check('comb', { s, freq }, { s: is.signal, freq: is.param({ min: minFreq, unit: 'Hz' }) });
  const lowest = typeof freq === 'number' ? freq : minFreq;
  const channels = commonChannels('comb', [s, freq, gain]);
  const trip = (previous: Signal): Signal => {
    const filtered = filter(echo(previous, freq, lowest));
    const returned = checkOne('comb', 'the result of filter', filtered, is.signal);
    if (returned.channels !== 1 && returned.channels !== channels) {
      throw new RangeError(
        `comb: filter was given ${channels} channels, but returned ${returned.channels}`,
      );
    }
    return guard(s, returned, gain, freq, lowest, { duration: Infinity });
  };
  const duration = s.duration + (tail ?? ringOut(freq, gain));
  return named('comb', () => closeLoop(trip, channels, duration));
}
