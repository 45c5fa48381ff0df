// What the planner hands to the block loop. All of it is plain data, so it can cross threads.
import type { RecordLayout } from '../emit/record.js';
import type { Fixed } from '../kernel/ir.js';

/** Names a part: the signal itself, planned on demand, or a place in a list planned in advance. */
export type PartRef = object | number;

/** What there is to play for one signal. */
export type Part = Plan | Score;

/** Everything that shares one clock, as steps that read and write numbered block buffers. */
export interface Plan {
  readonly kind: 'plan';
  /** Voices whose plans have the same outline run side by side, and share SIMD lanes. */
  readonly outline: string;
  readonly steps: readonly Step[];
  /** The buffer that holds each channel when the steps are done. */
  readonly outputs: readonly number[];
  readonly bufferCount: number;
  /** Whether it can begin at any frame without computing those before. */
  readonly seekable: boolean;
}

export type Step = KernelStep | ScoreStep | BlockStep;

export interface KernelStep {
  readonly kind: 'kernel';
  readonly shape: Shape;
  readonly tasks: readonly Task[];
}

interface HostedStep {
  readonly name: string;
  /** Its place in the graph, whatever the numbers are. A hot swap matches by this. */
  readonly identity: string;
  readonly outputs: readonly number[];
  /** The frame from which nothing needs it. */
  readonly until: number;
}

export interface ScoreStep extends HostedStep {
  readonly kind: 'score';
  readonly score: Score;
}

export interface BlockStep extends HostedStep {
  readonly kind: 'block';
  readonly type: string;
  readonly settings: unknown;
  readonly inputs: readonly Playable[];
}

/** Compiled code, which serves every task of one structure whatever its numbers. */
export interface Shape {
  readonly key: string;
  /** It is bytes in a plan that is bound for a thread which cannot be sent a module. */
  readonly module: WebAssembly.Module | Uint8Array<ArrayBuffer>;
  readonly layout: RecordLayout;
  /** Whether it runs frame by frame with voices in its lanes, rather than with frames in them. */
  readonly isSerial: boolean;
}

/** One use of a shape: a few fused nodes, with their numbers. */
export interface Task {
  /** Its inputs, then its outputs. */
  readonly buffers: readonly number[];
  readonly constants: readonly Fixed[];
  readonly members: readonly Member[];
  /** The frame from which nothing needs it. */
  readonly until: number;
}

export interface Member {
  readonly name: string;
  /** Its place in the graph, whatever the numbers are. Empty if it has no state to keep. */
  readonly identity: string;
  /** How many past frames each of its delay lines keeps. */
  readonly lineFrames: readonly number[];
}

export interface Playable {
  readonly part: PartRef;
  readonly duration: number;
  readonly channels: number;
}

export interface Cue extends Playable {
  readonly time: number;
  readonly extraFrames: number;
  readonly abuts: boolean;
  /** It is joined so many frames in, which were silent and left its state as it was. */
  readonly restFrames?: number;
  readonly gain: number;
  /** Greater than that of any cue inside it. */
  readonly height: number;
}

export interface Score {
  readonly kind: 'score';
  /** In order of time. */
  readonly cues: readonly Cue[];
  /** Further cues, in order of time. It is a function, so a score that has one cannot cross threads. */
  readonly feed?: () => Iterator<Cue>;
  readonly period: number;
  readonly passes: number;
  /** The time at which everything in it is cut off, or `Infinity`. */
  readonly cutAt: number;
}
