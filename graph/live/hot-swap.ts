// Replaces a playing graph by an edited one, which goes on from the same frame with the same state.
import { blockType } from '../build/block.js';
import type { Playable } from '../plan/plan.js';
import { BlockWork } from '../run/block-work.js';
import type { RunningBlock } from '../run/running-block.js';
import type { Stage } from '../run/stage.js';
import { Stream, type Playing } from '../run/stream.js';
import type { Voice } from '../run/voice.js';
import { Crossfade } from './crossfade.js';
import { cohortsOf, matchVoices } from './match-voices.js';
import { copyState, type LinePair } from './node-state.js';
import { sameness } from './sameness.js';

/** A block node that is further than this from its input is taken to change its speed. */
const MOST_LOOK_AHEAD_SECONDS = 0.5;

/** Returns what plays from now on. It closes `old` when the crossfade is over. */
export function hotSwap(
  old: Playing,
  stage: Stage,
  playable: Playable,
  fadeFrames: number,
): Playing {
  const stream = new Stream(stage, playable, old.stream.position);
  const lines = inherit(stream, old.stream, fadeFrames);
  if (fadeFrames > 0) return new Crossfade(old, stream, fadeFrames, lines);
  old.close();
  return stream;
}

/**
 * Brings a new stream to its position without computing what lies before. Each voice takes the
 * state of its match in `donor`, or else starts from rest. Without `fadeFrames`, no block node is
 * shared.
 */
function inherit(stream: Stream, donor: Stream | undefined, fadeFrames?: number): LinePair[] {
  const old = donor && cohortsOf(donor);
  return [...cohortsOf(stream, { jumps: true })].flatMap(([start, voices]) => {
    const pairs = matchVoices(old?.get(start) ?? [], voices);
    const donors = new Map(pairs.map(([from, to]) => [to, from]));
    for (const voice of voices) inheritBlocks(voice, donors.get(voice), fadeFrames);
    return pairs.flatMap(([from, to]) => copyState(from, to));
  });
}

function blocksOf(voice: Voice | undefined): RunningBlock[] {
  const blocks = voice?.steps.filter((running) => running.kind === 'block') ?? [];
  return blocks.filter(({ step }) => voice!.position < step.until);
}

function inheritBlocks(voice: Voice, donor: Voice | undefined, fadeFrames?: number): void {
  const works = new Map(blocksOf(donor).map(({ step, work }) => [step.identity, work]));
  for (const block of blocksOf(voice)) {
    const work = works.get(block.step.identity);
    if (work && fadeFrames !== undefined && canShare(work, block)) share(work, block, fadeFrames);
    else enterLate(block, voice.position, work);
  }
}

/** A processor's state cannot be copied, but it can play on if its own job is unchanged. */
function canShare(work: BlockWork, { stage, step }: RunningBlock): boolean {
  const isSame = sameness(work.stage.program, stage.program);
  // An input that ends may have been read whole and kept, so it is part of the job.
  const fits = (input: Playable, index: number): boolean => {
    const next = step.inputs[index];
    const areEndless = input.duration === Infinity && next.duration === Infinity;
    return areEndless ? input.channels === next.channels : isSame(input, next);
  };

  const { outputs, inputs, settings } = work.step;
  if (outputs.length !== step.outputs.length || inputs.length !== step.inputs.length) return false;
  if (work.processor.adapt) return true;
  // What can seek, and pulls nothing, is the same when it starts afresh.
  if (blockType(step.type).seekable && work.inputs.size === 0) return false;
  return isSame(settings, step.settings) && inputs.every(fits);
}

function share(work: BlockWork, block: RunningBlock, fadeFrames: number): void {
  const { stage, step } = block;
  block.work = work;
  work.stage = stage;
  work.step = step;
  work.users++;
  work.processor.adapt?.(step.settings);
  for (const input of work.inputs) {
    input.playing = hotSwap(input.playing, stage, step.inputs[input.index], fadeFrames);
  }
}

/**
 * Starts a new processor, on inputs that carry on from those of `old`. One that cannot seek is told
 * that the sound begins here.
 */
function enterLate(block: RunningBlock, position: number, old: BlockWork | undefined): void {
  const { stage, step } = block;
  const donors = new Map(
    [...(old?.inputs ?? [])].map((input) => [input.index, input.playing.stream]),
  );
  const { seekable } = blockType(step.type);
  const skippedInputs = step.inputs.map((_, index) => {
    const reached = donors.get(index)?.position ?? position;
    const gapSeconds = Math.abs(reached - position) / stage.program.sampleRate;
    return gapSeconds > MOST_LOOK_AHEAD_SECONDS ? reached : position;
  });
  block.work = new BlockWork(stage, step, position, {
    skipped: seekable ? 0 : position,
    skippedInputs,
    prepare(stream, index) {
      inherit(stream, donors.get(index));
      donors.delete(index);
    },
  });
}
