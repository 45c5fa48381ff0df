import type { Fixed, Kernel } from './kernel/ir.js';
import type { Signal } from './signal.js';

/** How a signal is made. These six kinds are all that the engine knows. */
export type Node = KernelNode | SumNode | RouteNode | PreviousNode | ScoreNode | BlockNode;

/** Per-sample maths, applied to each channel. */
export interface KernelNode {
  readonly kind: 'kernel';
  readonly kernel: Kernel;
  readonly inputs: readonly (Signal | Fixed)[];
  /** Pins the kernel's random numbers. */
  readonly seed?: number;
}

/** A weighted sum. The planner sees through these, however they are nested. */
export interface SumNode {
  readonly kind: 'sum';
  readonly inputs: readonly Signal[];
  readonly weights: readonly number[];
}

/** Channels of other signals, rearranged, and cut or padded to a duration. It costs nothing. */
export interface RouteNode {
  readonly kind: 'route';
  readonly inputs: readonly Signal[];
  readonly picks: readonly { readonly input: number; readonly channel: number }[];
}

/** The output of a feedback loop, one frame ago. */
export interface PreviousNode {
  readonly kind: 'previous';
  readonly inputs: readonly [];
  readonly loop: FeedbackLoop;
}

export interface FeedbackLoop {
  /** Missing while the loop's body is still being built. */
  output?: Signal;
}

/** Other signals, each placed in time. Every placing is a new instance, with a clock of its own. */
export interface ScoreNode {
  readonly kind: 'score';
  readonly inputs: readonly Signal[];
  /** In order of time. */
  readonly events: readonly ScoreEvent[];
  /** Further events, pulled lazily and in order of time. */
  readonly lazyEvents?: () => Iterable<ScoreEvent>;
  readonly repeat?: { readonly period: number; readonly passes: number };
  /** Whether the signal's duration cuts off events that would sound beyond it. */
  readonly cuts: boolean;
}

export interface ScoreEvent {
  /** In seconds. A signal that starts before 0 is joined part-way through. */
  readonly time: number;
  readonly signal: Signal;
  /** Added to `time`, for offsets that are a count of frames at every sample rate. */
  readonly extraFrames?: number;
  /** Ends on the frame where an event at `time + duration` starts, with no gap and no overlap. */
  readonly abuts?: boolean;
}

/** Work that is not per-sample. It pulls its inputs at its own pace. */
export interface BlockNode {
  readonly kind: 'block';
  readonly inputs: readonly Signal[];
  /** The name given to `defineBlock`. */
  readonly type: string;
  readonly settings: unknown;
}

/** Whether each of a node's inputs runs as a new instance, on a clock of its own. */
export function hasOwnClocks({ kind }: Node): boolean {
  return kind === 'score' || kind === 'block';
}
