// What a Param holds once it has ended, where final-values.ts cannot tell before the render.
//
// A signal's ending is an endless signal which, from that end on, gives the value to hold. Plain
// arithmetic is done again on its inputs' endings. Anything with memory holds its last sample,
// unless that is its input's last sample too: then it changed nothing, and has its input's ending.
import type { Kernel, Op } from '../kernel/ir.js';
import { trace } from '../kernel/trace.js';
import type { Value } from '../kernel/value.js';
import { named } from '../label.js';
import { times } from '../lists.js';
import {
  inputSignals,
  Signal,
  type KernelNode,
  type RouteNode,
  type ScoreNode,
  type SumNode,
} from '../signal.js';
import { SAME_MOMENT_SECONDS } from '../time.js';
import { walk } from '../walk.js';
import { kernelSignal } from './kernel-signal.js';
import { reshape, route } from './route.js';
import { score } from './score.js';
import { sum } from './sum.js';

/** How a signal's ending follows from those of others. It has none unless one of them does. */
interface Derivation {
  readonly from: readonly Signal[];
  derive(endingOf: (input: Signal) => Signal): Signal;
}

/** A few roundings of a 32-bit float, as a share of full scale or of a larger value. */
const ROUNDING = 1e-6;

// Their first input is audio, so that they run on each channel.
const HELD = trace('hold', ['audio', 'param'], (_, [, x]: Value[]) => x);
const IF_UNCHANGED = trace('hold', ['audio', 'audio', 'audio'], (_, [wet, dry, ending]: Value[]) =>
  wet.sub(dry).abs().le(dry.abs().max(1).mul(ROUNDING)).select(ending, wet),
);
const THEN = trace('hold', ['audio', 'param', 'param'], (_, [isPlaying, x, ending]: Value[]) =>
  isPlaying.eq(0).and(ending.abs().lt(Infinity)).select(ending, x),
);

const ENDLESS = { duration: Infinity };
const constant = (value: number, duration = Infinity): Signal =>
  kernelSignal(HELD, [0, value], { duration });

/** The signal, and from `duration` on the sample that it had come to. */
function lastSample(signal: Signal, duration = signal.duration): Signal {
  const { name, node, channels } = reshape(signal.name, signal, {});
  return kernelSignal(HELD, [0, new Signal({ name, node, channels, duration })], ENDLESS);
}

const endsAt = (end: number, time: number): boolean => Math.abs(end - time) < SAME_MOMENT_SECONDS;

const CHANGING = new Set<Op['code']>(['frame', 'clock', 'phase', 'cell', 'write', 'call']);
const isArithmetic = ({ ops }: Kernel): boolean => !ops.some((op) => CHANGING.has(op.code));

function ofArithmetic(signal: Signal, node: KernelNode | SumNode | RouteNode): Derivation {
  const { name, duration } = signal;
  const signals = inputSignals(signal);
  return {
    from: signals.filter((input) => input.duration === duration),
    derive(endingOf) {
      const after = (input: Signal, holds = false): Signal => {
        if (input.duration === duration) return endingOf(input);
        if (input.duration > duration) return lastSample(input, duration);
        return holds ? input : reshape(name, constant(0), { channels: input.channels });
      };
      if (node.kind !== 'kernel') {
        const inputs = signals.map((input) => after(input));
        return node.kind === 'sum'
          ? sum(name, inputs, node.weights)
          : route(name, inputs, node.picks, Infinity);
      }
      const inputs = node.inputs.map((input, place) =>
        input instanceof Signal ? after(input, node.kernel.roles[place] === 'param') : input,
      );
      return kernelSignal(node.kernel, inputs, ENDLESS);
    },
  };
}

/** The sound that a kernel or a block node works on. */
function mainInput(signal: Signal): Signal | undefined {
  const { node } = signal;
  const hasOne =
    node.kind === 'block' || (node.kind === 'kernel' && node.kernel.roles.includes('audio'));
  return hasOne ? inputSignals(signal)[0] : undefined;
}

function ofEffect(wet: Signal): Derivation | undefined {
  // An effect that looks ahead has longer stages inside it.
  let dry = mainInput(wet);
  while (dry && dry.duration > wet.duration) dry = mainInput(dry);
  if (dry?.duration !== wet.duration || ![1, wet.channels].includes(dry.channels)) return undefined;
  return {
    from: [dry],
    derive: (endingOf) =>
      kernelSignal(IF_UNCHANGED, [lastSample(wet), lastSample(dry), endingOf(dry)], ENDLESS),
  };
}

function ofScore({ name, duration, channels }: Signal, node: ScoreNode): Derivation | undefined {
  if (node.lazyEvents) return undefined;
  const lastPass = node.repeat ? node.repeat.period * (node.repeat.passes - 1) : 0;
  const heard = node.events
    .map((event) => ({ ...event, time: lastPass + event.time }))
    .filter(({ time, signal }) => time + signal.duration > duration - SAME_MOMENT_SECONDS);
  if (!heard.every(({ time, signal }) => endsAt(time + signal.duration, duration))) {
    return undefined;
  }
  const closing = heard.every((event) => event.abuts) ? heard.slice(-1) : heard;
  return {
    from: closing.map((event) => event.signal),
    derive(endingOf) {
      const events = closing.map(({ time, signal }) => ({ time, signal: endingOf(signal) }));
      return score(name, events, { channels });
    },
  };
}

const declared = new WeakMap<Signal, Derivation>();

/** Says that a signal holds `derive` of what `from` holds, where its node does not show that. */
export function declareEnding(
  signal: Signal,
  from: Signal,
  derive: (ending: Signal) => Signal,
): Signal {
  declared.set(signal, { from: [from], derive: (endingOf) => derive(endingOf(from)) });
  return signal;
}

function derivationOf(signal: Signal): Derivation | undefined {
  const { node } = signal;
  if (declared.has(signal)) return declared.get(signal);
  if (node.kind === 'score') return ofScore(signal, node);
  if (node.kind === 'sum' || node.kind === 'route') return ofArithmetic(signal, node);
  if (node.kind === 'kernel' && isArithmetic(node.kernel)) return ofArithmetic(signal, node);
  return ofEffect(signal);
}

/** An endless signal with one of these values on each channel. */
export function constants({ name }: Signal, values: readonly number[]): Signal {
  const picks = times(values.length, (input) => ({ input, channel: 0 }));
  return route(
    name,
    values.map((value) => constant(value)),
    picks,
    Infinity,
  );
}

/** It is undefined for a signal that simply holds its last sample. */
const endings = new WeakMap<Signal, Signal | undefined>();

function findEnding(root: Signal): Signal | undefined {
  const derivations = new Map<Signal, Derivation | undefined>();
  const enter = (signal: Signal): readonly Signal[] | undefined => {
    if (endings.has(signal)) return undefined;
    derivations.set(signal, signal.finalValues ? undefined : derivationOf(signal));
    return derivations.get(signal)?.from ?? [];
  };
  const endingOf = (input: Signal): Signal => endings.get(input) ?? lastSample(input);
  const make = (signal: Signal): Signal | undefined => {
    if (signal.finalValues) return constants(signal, signal.finalValues);
    const derivation = derivations.get(signal);
    const hasOne = derivation?.from.some((input) => endings.get(input));
    return hasOne ? named(signal.name, () => derivation!.derive(endingOf)) : undefined;
  };
  walk([root], enter, (signal) => void endings.set(signal, make(signal)));
  return endings.get(root);
}

const params = new WeakMap<Signal, Signal>();

/** A signal that ends, in the form that holds the right value when it is used as a Param. */
export function withEnding(signal: Signal): Signal {
  const ending = signal.finalValues ? undefined : findEnding(signal);
  if (!ending) return signal;
  if (!params.has(signal)) {
    params.set(signal, kernelSignal(THEN, [constant(1, signal.duration), signal, ending], ENDLESS));
  }
  return params.get(signal)!;
}
