// What a Param holds before it starts and after it ends, which an edit must work out from the new code.
import { reshape } from '../../build/route.js';
import { describeSum } from '../../build/sum.js';
import { Signal } from '../../signal.js';
import { TRAIT } from '../../traits.js';
import type { Diff } from './diff.js';
import { isEqual } from './fingerprint.js';
import { startIn, type Starts } from './starts.js';
import { bodyOf } from './structure.js';

/** For each Param, a value for each channel. */
export type HeldValues = ReadonlyMap<Signal, readonly number[]>;

/** The edit reaches the audio thread within this time, in which a Param may end. */
const ARRIVAL_SECONDS = 1;

/** The Params that end before what they steer, and cannot tell what they will then hold. */
function holdingParams(root: Signal): Set<Signal> {
  const body = bodyOf(root);
  if (body.every(({ duration }) => duration === Infinity)) return new Set();
  const params = body.flatMap(({ node, duration }) =>
    node.kind === 'kernel'
      ? node.inputs.filter(
          (input, place): input is Signal =>
            node.kernel.roles[place] === 'param' &&
            input instanceof Signal &&
            input.duration < duration,
        )
      : [],
  );
  return new Set(
    params.filter(({ finalValues, traits }) => !finalValues && !(traits & TRAIT.present)),
  );
}

/** A Param that has ended keeps its last sample as state, which is right only while its code is the same. */
export function findHeld(
  old: { readonly signal: Signal; readonly held: HeldValues },
  root: Signal,
  pairs: Diff['pairs'],
  starts: Starts,
  lastSamplesOf: (param: Signal) => number[],
  at: number,
): HeldValues {
  const held = new Map<Signal, readonly number[]>();
  const oldParams = holdingParams(old.signal);
  for (const param of holdingParams(root)) {
    const before = pairs.get(param);
    const isSame = before && isEqual(before, param) && !(param.traits & TRAIT.callback);
    if (isSame && old.held.has(before)) held.set(param, old.held.get(before)!);
    const hasEnded =
      startIn(starts, param) + param.duration < at + ARRIVAL_SECONDS || !starts.outer.has(param);
    if (!held.has(param) && hasEnded && !(isSame && oldParams.has(before))) {
      held.set(param, lastSamplesOf(param));
    }
  }
  return held;
}

export function holding(param: Signal, finalValues: readonly number[] | undefined): Signal {
  return finalValues ? new Signal({ ...describeSum(param.name, [param]), finalValues }) : param;
}

/** Of the Params among the signals that start at an edit. */
export function findFirstSamples(
  starting: readonly Signal[],
  { heard }: Starts,
  lastSamplesOf: (param: Signal) => number[],
  sampleRate: number,
): HeldValues {
  const params = starting.filter((each) => !heard.has(each) && !(each.traits & TRAIT.present));
  const firstFrameOf = (param: Signal): Signal =>
    reshape(param.name, param, { duration: 1 / sampleRate });
  return new Map(params.map((param) => [param, lastSamplesOf(firstFrameOf(param))]));
}
