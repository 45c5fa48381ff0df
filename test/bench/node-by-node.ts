// What a piece should cost: each of its nodes timed alone, for as long as it sounds in the piece.
import { multiplex, noise, Signal } from 'wavegraph';
import { nanosecondsPerFrame } from './measure.js';

const FRAMES = 96_000;
const isSignal = (input) => input instanceof Signal;

/** Every node with work to do, with the seconds for which it does it, once for each instance. */
function* instancesIn(root, seconds: number) {
  const onThisClock = new Set([root]);
  for (const signal of onThisClock) {
    const { node } = signal;
    const sounding = Math.min(seconds, signal.duration);
    if (node.kind === 'score') {
      const { period = 0, passes = 1 } = node.repeat ?? {};
      for (const { time, signal: event } of node.events) {
        for (let pass = 0; pass < passes && time + pass * period < sounding; pass++) {
          yield* instancesIn(event, Math.min(event.duration, sounding - time - pass * period));
        }
      }
    } else if (node.kind === 'block') {
      yield { signal, sounding };
      for (const input of node.inputs) yield* instancesIn(input, sounding);
    } else {
      if (node.kind === 'kernel' || node.kind === 'sum') yield { signal, sounding };
      for (const input of node.inputs.filter(isSignal)) onThisClock.add(input);
    }
  }
}

/** The same node, with noise in the place of each signal. */
function onNoise({ name, node, channels }, hiss) {
  const inputs = node.inputs.map((input) =>
    isSignal(input) ? multiplex(hiss, input.channels) : input,
  );
  return new Signal({ name, node: { ...node, inputs }, channels, duration: Infinity });
}

/** In nanoseconds for each frame of the piece. What the noise and the sink cost is taken off. */
export async function suggestedCost(piece) {
  const hiss = noise(0.5);
  const cost = (signal) => nanosecondsPerFrame(() => signal, FRAMES);
  const costs = new Map();
  const kernels = [];
  let total = 0;
  for (const { signal, sounding } of instancesIn(piece, piece.duration)) {
    const { kernel, type, inputs } = signal.node;
    if (!kernels.includes(kernel)) kernels.push(kernel);
    const kind = [kernels.indexOf(kernel), type, inputs.map((input) => input.channels)].join();
    if (!costs.has(kind)) {
      const around = await cost(multiplex(hiss, signal.channels));
      costs.set(kind, Math.max(0, (await cost(onNoise(signal, hiss))) - around));
    }
    total += costs.get(kind) * sounding;
  }
  return total / piece.duration;
}
