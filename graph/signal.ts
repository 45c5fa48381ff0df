// A signal and the node that makes it, each of which is defined by the other.
import type { Fixed, Kernel } from './kernel/ir.js';
import { currentLabel } from './label.js';
import { MOST_BLOCKS_IN_SERIES, MOST_CHANNELS } from './limits.js';
import { callbackOfPresent, movesInLoop, movesPresent } from './time-errors.js';
import { betterFit, type Speakers } from './speakers.js';
import { TRAIT } from './traits.js';

/** A value that may vary in time: a plain number, or a signal read at audio rate. */
export type Param = number | Signal;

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
  /**
   * Further events, pulled lazily and in order of time. One that is out of order is an error, which
   * is thrown unless there is an `onLate` to hear it.
   */
  readonly lazyEvents?: (onLate?: (error: Error) => void) => Iterable<ScoreEvent>;
  readonly beatNotes?: BeatNotes;
  readonly repeat?: { readonly period: number; readonly passes: number };
  /** Whether it only moves one signal in time, which is then no note and keeps a mixer's beats. */
  readonly isShift?: boolean;
}

export interface ScoreEvent {
  /** In seconds. A signal that starts before 0 is joined part-way through. */
  readonly time: number;
  readonly signal: Signal;
  /** Whether another piece follows it, so that it must fill every frame up to that. */
  readonly abuts?: boolean;
}

export interface BeatNote {
  readonly beat: number;
  readonly signal: Signal;
}

export interface BeatContext {
  readonly seed: number;
  readonly bpm: number;
}

/** Endless notes that are timed in beats. Both functions depend on their arguments alone. */
export interface BeatNotes {
  /** Those that start in [fromBeat, toBeat), in order. */
  notesIn(fromBeat: number, toBeat: number, context: BeatContext): readonly BeatNote[];
  /** Only where each note is a constant that lasts until the next: the one just before a beat. */
  heldBefore?(beat: number, context: BeatContext): Signal;
}

/** Work that is not per-sample. It pulls its inputs at its own pace. */
export interface BlockNode {
  readonly kind: 'block';
  readonly inputs: readonly Signal[];
  /** The name given to `defineBlock`. */
  readonly type: string;
  readonly settings: unknown;
  /** The bits of `TRAIT` that it has by itself. */
  readonly traits: number;
  /** Whether each frame of its output lines up with the same frame of its inputs. */
  readonly keepsTime: boolean;
}

/**
 * Whether an input of a block node runs alongside its output. Any other moves in time, or is read
 * as a recording. Params reach a block node as endless signals.
 */
export function runsAlongside({ keepsTime, inputs }: BlockNode, index: number): boolean {
  return keepsTime && (index === 0 || inputs[index].duration === Infinity);
}

/** Whether each of a node's inputs runs as a new instance, on a clock of its own. */
export function hasOwnClocks({ kind }: Node): boolean {
  return kind === 'score' || kind === 'block';
}

/** All that makes a signal. */
export interface Description {
  readonly name: string;
  readonly node: Node;
  readonly duration: number;
  readonly channels: number;
  readonly preferredRate?: number;
  readonly preferredBpm?: number;
  readonly speakers?: Speakers;
  readonly finalValues?: readonly number[];
}

const NO_LOOPS: readonly FeedbackLoop[] = [];

/**
 * An immutable description of a sound. Building one computes no sample, and it can be rendered any
 * number of times, at any sample rate.
 *
 * @example
 * const note = saw(110).trim(0, 2).pan(0);
 * console.log(note instanceof Signal, note.duration, note.channels); // true 2 2
 */
export class Signal {
  /** In seconds, or `Infinity`. */
  readonly duration: number;
  /** How many channels it has: 1 for mono, 2 for stereo. */
  readonly channels: number;
  /** @internal The function that the user called to make it. */
  readonly name: string;
  /** @internal */
  readonly node: Node;
  /** @internal The highest sample rate that anything in it prefers, or 0. */
  readonly preferredRate: number;
  /** @internal The tempo that it prefers, or 0. */
  readonly preferredBpm: number;
  /** @internal The bits of `TRAIT` that it has, or anything beneath it. */
  readonly traits: number;
  /**
   * @internal Those of a recording in it. They pass through signals of other channel counts, so that
   * channels can be split and merged again, and they apply only where the count is the same.
   */
  readonly speakers: Speakers | undefined;
  /** @internal The value that each channel reaches at the very end, where that is known. */
  readonly finalValues: readonly number[] | undefined;
  /** @internal The length of the longest chain of signals beneath it. */
  readonly height: number;
  /** @internal The most block nodes with inputs in any such chain, itself included. */
  readonly blocksInSeries: number;
  /** @internal The feedback loops, still being built, whose `previous` it depends on. */
  readonly openLoops: readonly FeedbackLoop[];

  /** @internal */
  constructor(description: Description) {
    const { name, node, duration, channels, finalValues } = description;
    let { preferredRate = 0, preferredBpm = 0, speakers } = description;
    let traits = 0;
    this.name = currentLabel() ?? name;

    let height = 0;
    let blocksInSeries = 0;
    let openLoops = node.kind === 'previous' ? [node.loop] : NO_LOOPS;
    for (const input of node.inputs) {
      if (!(input instanceof Signal)) continue;
      input.checkPlayable();
      height = Math.max(height, input.height + 1);
      blocksInSeries = Math.max(blocksInSeries, input.blocksInSeries);
      preferredRate = Math.max(preferredRate, input.preferredRate);
      preferredBpm = commonTempo(this.name, preferredBpm, input.preferredBpm);
      traits |= input.traits;
      speakers = betterFit(channels, speakers, input.speakers);
      for (const loop of input.openLoops) {
        if (!loop.output && !openLoops.includes(loop)) openLoops = [...openLoops, loop];
      }
    }

    if (node.kind === 'block' && height > 0) blocksInSeries++;
    this.duration = duration;
    this.channels = channels;
    this.node = node;
    this.preferredRate = preferredRate;
    this.preferredBpm = preferredBpm;
    this.traits = traits | traitsOf(node);
    this.speakers = speakers;
    this.finalValues = finalValues;
    this.height = height;
    this.blocksInSeries = blocksInSeries;
    this.openLoops = openLoops;
    checkLimits(this);
    if (traits & TRAIT.present) checkPresent(this);
    // A subclass freezes itself, once it has set its own fields.
    if (new.target === Signal) Object.freeze(this);
  }

  /** Calls `fn(this, ...args)`, so that a function of your own fits into a chain of methods. */
  pipe<Args extends unknown[], Result>(
    fn: (signal: this, ...args: Args) => Result,
    ...args: Args
  ): Result {
    if (typeof fn !== 'function') throw new TypeError('pipe: fn must be a function');
    return fn(this, ...args);
  }

  /** @internal Throws if it cannot be an input yet, like a pattern of drums that its kit lacks. */
  checkPlayable(): void {}

  /** @internal What `console.log` shows, in place of the whole graph beneath it. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Signal(${this.name}) { duration: ${this.duration}, channels: ${this.channels} }`;
  }

  /** @internal Catches `a + b` and `0.5 * s`, which would otherwise give a string or NaN. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    throw new TypeError(
      'signals take methods, not operators: write a.add(b) for a + b, and s.gain(0.5) for 0.5 * s',
    );
  }
}

/** Whether its own node calls JavaScript of the user's, or streams a file. */
export function needsCaller({ node }: Signal): boolean {
  return (traitsOf(node) & (TRAIT.callback | TRAIT.lazyEvents)) !== 0;
}

function traitsOf(node: Node): number {
  if (node.kind === 'kernel') return node.kernel.roles.includes('callback') ? TRAIT.callback : 0;
  if (node.kind === 'block') return node.traits;
  if (node.kind !== 'score') return 0;
  if (node.lazyEvents) return TRAIT.lazyEvents;
  if (node.beatNotes) return TRAIT.beatNotes;
  return node.events[0]?.time < 0 ? TRAIT.cut : 0;
}

function commonTempo(name: string, bpm: number, other: number): number {
  if (!bpm || !other || bpm === other) return bpm || other;
  throw new RangeError(
    `${name}: a graph has one tempo, but this one prefers both ${bpm} and ${other} bpm. ` +
      'Call tempo once, on the whole',
  );
}

function checkLimits({ name, node, channels, openLoops, blocksInSeries }: Signal): void {
  if (channels > MOST_CHANNELS) {
    throw new RangeError(
      `${name}: a signal has at most ${MOST_CHANNELS} channels, and this one needs ${channels}`,
    );
  }
  if (openLoops.length > 0 && hasOwnClocks(node)) throw movesInLoop(name);
  if (blocksInSeries > MOST_BLOCKS_IN_SERIES) {
    throw new RangeError(
      `${name}: at most ${MOST_BLOCKS_IN_SERIES} nodes that read ahead, such as this one, ` +
        'can be in series. Render a part first, and go on with fromBuffer',
    );
  }
}

/** Sound of this very moment has no future to read, and does not exist on the caller's thread. */
function checkPresent({ name, node, traits }: Signal): void {
  const own = traitsOf(node);
  const moves = (input: Signal, index: number): boolean =>
    (input.traits & TRAIT.present) !== 0 && !runsAlongside(node as BlockNode, index);
  if (own & TRAIT.callback) throw callbackOfPresent(name, traits);
  if (own & TRAIT.cut || (node.kind === 'block' && node.inputs.some(moves))) {
    throw movesPresent(name, traits);
  }
}

const isSignal = (input: unknown): input is Signal => input instanceof Signal;

export function inputSignals({ node }: Signal): readonly Signal[] {
  return node.kind === 'kernel' ? node.inputs.filter(isSignal) : node.inputs;
}

/** The duration of a Param. A plain number never ends. */
export function durationOf(param: Param): number {
  return typeof param === 'number' ? Infinity : param.duration;
}
