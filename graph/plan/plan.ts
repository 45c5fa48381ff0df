// What the planner hands to the block loop. Parts are plain data, so they can cross threads.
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

/** A step that JavaScript runs. */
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

/** One of the nodes in a task. */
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

/** A part, placed in a score. Its times mean what those of a `ScoreEvent` do. */
export interface Cue extends Playable {
  readonly time: number;
  readonly extraFrames: number;
  readonly abuts: boolean;
  /** It starts so many frames into its part, which is silent and still until then. */
  readonly restFrames?: number;
  readonly gain: number;
  /** Its signal's `height`, which is greater than that of any cue inside it. */
  readonly height: number;
}

export interface Score {
  readonly kind: 'score';
  /** In order of time. */
  readonly cues: readonly Cue[];
  /** Further cues, in order of time. A score that has this function cannot cross threads. */
  readonly lazyCues?: () => Iterator<Cue>;
  readonly period: number;
  readonly passes: number;
  /** The time at which everything in it is cut off, or `Infinity`. */
  readonly cutAt: number;
}

/** All that the block loop needs to play a signal. */
export interface Program {
  readonly sampleRate: number;
  readonly root: Playable;
  /** What block nodes have worked out `once`, by their settings. */
  readonly results: Pick<WeakMap<object, unknown>, 'has' | 'get' | 'set'>;
  resolve(part: PartRef): Part;
  /** Shows the settings of each block node to `watcher`: now, and as lazy scores bring more. */
  watchBlocks(watcher: (settings: unknown) => void): void;
}
