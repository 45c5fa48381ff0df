// Synth.jl's delay effects. Each adds one moving tap to the input, which stays at full level.
import { check, defineNode, is, type Param, type Signal } from '../../graph/index.js';
import { FRACTION } from '../common/rules.js';
import { recirculate } from './recirculate.js';
import { LFO_RATE, mostSeconds, SWEEP_SECONDS } from './sweep.js';

const MOST_FEEDBACK = 0.98;

const ARGUMENTS = {
  s: is.signal,
  rate: LFO_RATE,
  depth: FRACTION,
  delay: SWEEP_SECONDS,
  amount: is.param(),
};

const sweptFrames = defineNode(
  'tap',
  { params: ['rate', 'depth', 'delay'], fixed: ['mostDelay'] },
  (k, { rate, depth, delay, mostDelay }) => {
    const swing = k.phase(rate).sine().mul(depth.clamp(0, 1));
    return swing.add(1).mul(delay.clamp(0, mostDelay).mul(k.sampleRate));
  },
);

const plainTap = defineNode(
  'tapChorus',
  { audio: ['s'], params: ['frames', 'amount'], fixed: ['longest'] },
  (k, { s, frames, amount, longest }) => {
    const line = k.delayLine(longest.mul(k.sampleRate));
    return line.write(s).add(line.read(frames).mul(amount));
  },
);

const fedBackTap = defineNode(
  'tapFlanger',
  { audio: ['s'], params: ['frames', 'feedback', 'amount'], fixed: ['longest'] },
  (k, { s, frames, feedback, amount, longest }) => {
    const gain = feedback.clamp(0, MOST_FEEDBACK);
    return s.add(recirculate(k, s, gain, frames, longest.mul(k.sampleRate)).mul(amount));
  },
);

const selfSteeredTap = defineNode(
  'phaseDistortion',
  { audio: ['s'], params: ['delay', 'depth', 'amount'] },
  (k, { s, delay, depth, amount }) => {
    const line = k.delayLine(k.sampleRate);
    const frames = delay.add(depth.mul(s)).clamp(0, 1).mul(k.sampleRate);
    return line.write(s).add(line.read(frames).mul(amount));
  },
);

/**
 * A chorus of one voice: s + amount·s(t − delay·(1 + depth·lfo)), where lfo is sin(2π·∫rate).
 *
 * @param rate In Hz.
 * @param depth The swing, as a fraction of `delay`: from 0 to 1.
 * @param delay In seconds. A signal is held within 1.
 * @param amount The tap's linear gain.
 * @example
 * saw(220).gain(0.2).tapChorus(0.8, 0.1, 0.02, 0.7);
 */
export function tapChorus(
  s: Signal,
  rate: Param,
  depth: Param,
  delay: Param,
  amount: Param,
): Signal {
  check('tapChorus', { s, rate, depth, delay, amount }, ARGUMENTS);
  const most = mostSeconds(delay);
  return plainTap(s, sweptFrames(rate, depth, delay, most), amount, 2 * most);
}

/**
 * `tapChorus` with its tap fed back: s + amount·tap, where the tap is s + feedback·tap, delayed by
 * delay·(1 + depth·lfo).
 *
 * @param rate In Hz.
 * @param depth The swing, as a fraction of `delay`: from 0 to 1.
 * @param delay In seconds. A signal is held within 1.
 * @param feedback It is held between 0 and 0.98.
 * @param amount The tap's linear gain.
 * @example
 * noise(0.15).tapFlanger(0.2, 0.9, 0.002, 0.7, 0.7);
 */
export function tapFlanger(
  s: Signal,
  rate: Param,
  depth: Param,
  delay: Param,
  feedback: Param,
  amount: Param,
): Signal {
  check(
    'tapFlanger',
    { s, rate, depth, delay, feedback, amount },
    { ...ARGUMENTS, feedback: is.param() },
  );
  const most = mostSeconds(delay);
  return fedBackTap(s, sweptFrames(rate, depth, delay, most), feedback, amount, 2 * most);
}

/**
 * A sound that moves its own delay, which adds harmonics: s + amount·s(t − clamp(delay + depth·s,
 * 0, 1)).
 *
 * @param delay In seconds.
 * @param depth The seconds that a full-scale sample adds to the delay.
 * @param amount The tap's linear gain.
 * @example
 * sinosc(0.4, 110).phaseDistortion(0.005, line(0, 2, 0.01), 0.8);
 */
export function phaseDistortion(s: Signal, delay: Param, depth: Param, amount: Param): Signal {
  check(
    'phaseDistortion',
    { s, delay, depth, amount },
    {
      s: is.signal,
      delay: is.param({ min: 0, unit: 'seconds' }),
      depth: is.param({ unit: 'seconds' }),
      amount: is.param(),
    },
  );
  return selfSteeredTap(s, delay, depth, amount);
}
