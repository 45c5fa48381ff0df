// What an engine is told, and what it reports. All of it survives `postMessage`.
import type { Saved } from './engine/donors.js';
import type { Level } from './engine/meter.js';
import type { Changes } from './engine/swap.js';
import type { InputMessage } from './inputs/inputs.js';
import type { PackedProgram } from './pack.js';
import type { TempoChange } from './transport.js';

export interface EngineFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bpm: number;
  readonly blockSize?: number;
  /** A mixer takes edits, keeps its beat, and drops what the caller sends late. A single sound waits. */
  readonly isMixer: boolean;
}

export interface EngineSetup extends EngineFormat {
  /** Which speakers the channels are for, where a recording says so. */
  readonly channelMask?: number;
  readonly volume: number;
  /** Samples are clipped to ± this: 1 for a device, and `Infinity` inside a Web Audio graph. */
  readonly ceiling: number;
  /** How many to play, which may be `Infinity`. */
  readonly frames: number;
}

/** A slot's name. The master has none. */
export type SlotName = string | undefined;

/** When a change takes place. */
export interface ChangeTiming {
  readonly fadeFrames: number;
  /** The fade ends on this beat, so that what falls on the beat is heard in full. */
  readonly beat?: number;
  /** The fade begins no sooner than this frame. */
  readonly notBefore?: number;
}

/** One version of a slot's sound. */
export interface SentVersion {
  readonly id: number;
  readonly program: PackedProgram;
  /** The tempo that it was built for, and whether the mixer takes that on with it. */
  readonly bpm: number;
  readonly setsTempo: boolean;
  /** For an edit: the sound that it continues, named by its first version. */
  readonly edit?: Omit<Changes, 'fadeFrames'> & { readonly sound: number };
  /** Whether it has an attack of its own, which a fade into an empty slot would blunt. */
  readonly startsWhole: boolean;
  /** Whether it leaves the slot, and ends once it has died away. */
  readonly ringsOut: boolean;
}

/** Puts a version into a slot, or with none empties it. */
export interface SetCommand extends ChangeTiming {
  readonly type: 'set';
  readonly name: SlotName;
  readonly version?: SentVersion;
}

export interface MuteCommand extends ChangeTiming {
  readonly type: 'mute';
  readonly name: string;
  readonly isMuted: boolean;
}

/** Asks for the state that some nodes have at a frame. The caller's thread is to play them from there on. */
export interface SaveCommand {
  readonly type: 'save';
  readonly name: SlotName;
  readonly ids: readonly number[];
  readonly request: number;
  readonly notBefore: number;
  /** When to record their delay lines, in frames from then. The answer waits for the last. */
  readonly steps: readonly number[];
}

export type SlotCommand = SetCommand | MuteCommand | SaveCommand;

export type MixCommand =
  | InputMessage
  | SlotCommand
  | { readonly type: 'solo'; readonly names: readonly string[]; readonly fadeFrames: number }
  /** Its frame may have just passed. Both threads must agree on it, for what is written in seconds. */
  | { readonly type: 'tempo'; readonly frame: number; readonly bpm: number }
  /** All that is due before this frame has been sent. */
  | { readonly type: 'ready'; readonly frame: number };

export type Command =
  | MixCommand
  | { readonly type: 'start' | 'stop' }
  | { readonly type: 'tap'; readonly isOn: boolean };

/** What may be moved along with a command, so that the audio thread need not copy it. */
export function buffersIn(command: Command): ArrayBuffer[] {
  return command.type === 'set' && command.version ? [command.version.program.codes.buffer] : [];
}

/** What the user should hear of. */
export type EngineError =
  | { readonly type: 'reset'; readonly frame: number; readonly node: string }
  /** The slot threw, and has fallen silent. */
  | {
      readonly type: 'error';
      readonly frame: number;
      readonly slot: string;
      readonly error: unknown;
    };

export interface SavedReport {
  readonly type: 'saved';
  readonly request: number;
  /** The frame that the slot's sound had reached, if it had one. */
  readonly position: number | undefined;
  readonly nodes: readonly Saved[];
}

export type SlotReport =
  | EngineError
  /** The version has taken effect, in a sound whose time 0 is at the frame `start`. */
  | { readonly type: 'started'; readonly version: number; readonly start: number }
  /** The version will not be heard again. */
  | { readonly type: 'retired'; readonly version: number }
  /** The latest changes of tempo, and how many `tempo` commands have been obeyed. */
  | { readonly type: 'tempo'; readonly changes: readonly TempoChange[]; readonly commands: number }
  | SavedReport;

/** Comes about 30 times a second. */
export interface Progress {
  readonly type: 'progress';
  /** The frames computed so far, and `Date.now()` at that moment. */
  readonly position: number;
  readonly clock: number;
  /** Of each channel since the last report, before clipping. */
  readonly levels: readonly Level[];
  /** The same frames as they were heard, if the tap is on. */
  readonly heard?: readonly Float32Array[];
}

export type Report =
  | SlotReport
  | Progress
  /** What the caller sends has begun to be late. */
  | { readonly type: 'starved'; readonly frame: number };
