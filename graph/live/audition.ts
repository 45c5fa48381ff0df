// Work that is done on the caller's thread, before a sound reaches the thread that must not wait.
import { BLOCK_FRAMES } from '../emit/record.js';
import { createChannels } from '../frames.js';
import { bundle, unbundle, type Bundle } from '../plan/bundle.js';
import type { Program } from '../plan/plan.js';
import { Planner } from '../plan/planner.js';
import { BlockWork } from '../run/block-work.js';
import { Machine } from '../run/machine.js';
import type { Stage } from '../run/stage.js';
import { Stream } from '../run/stream.js';
import type { Signal } from '../signal.js';
import { Inlets } from './inlets.js';

const AUDITION_FRAMES = 16;

/** Runs `work` on a stage that nobody hears, and that no live input reaches. */
function offstage(program: Program, work: (stage: Stage) => void): void {
  const machine = Machine.borrow();
  try {
    work({
      machine,
      program,
      inlets: new Inlets(() => 0),
      blockFrames: BLOCK_FRAMES,
      onFault() {},
    });
  } finally {
    machine.giveBack();
  }
}

/** Plays a signal's first frames, so that a mistake in it throws before it replaces anything. */
export function audition(signal: Signal, sampleRate: number): void {
  offstage(new Planner(signal, sampleRate), (stage) => {
    const stream = new Stream(stage, stage.program.root);
    const block = createChannels(signal.channels, AUDITION_FRAMES);
    try {
      stream.pull(AUDITION_FRAMES, block);
    } finally {
      stream.close();
    }
  });
}

/** Bundles a signal with all that its block nodes work out `once`, such as a reversed sound. */
export function rehearsedBundle(signal: Signal, sampleRate: number, seed?: number): Bundle {
  const bundled = bundle(signal, sampleRate, seed);
  offstage(unbundle(bundled), (stage) => {
    for (const step of bundled.parts.flatMap((part) => (part.kind === 'plan' ? part.steps : []))) {
      if (step.kind === 'block' && !bundled.results.has(step.settings as object)) {
        new BlockWork(stage, step, 0).release();
      }
    }
  });
  return bundled;
}
