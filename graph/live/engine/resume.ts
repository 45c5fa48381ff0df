// Brings a new stream to its position without computing what lies before. Each node takes the state
// of its donor, or else starts from rest.
import { blockType } from '../../build/block.js';
import type { Playable } from '../../plan/plan.js';
import {
  BlockInput,
  BlockInstance,
  RunningBlock,
  soleReader,
  type LateStart,
} from '../../run/block-instance.js';
import type { RunningTask } from '../../run/running-task.js';
import type { Runtime } from '../../run/runtime.js';
import { Stream, type Playing } from '../../run/stream.js';
import type { Clock, Voice } from '../../run/voice.js';
import { Crossfade } from './crossfade.js';
import {
  instanceOf,
  leadsOf,
  stateOf,
  statefulNodes,
  visitVoices,
  type Aliases,
  type Donors,
  type SavedBlock,
} from './donors.js';
import { framesToHold, LINE_MARGIN_FRAMES, type LineFade } from './line-fades.js';
import { shareBlock } from './shared-block.js';
import { restoreState, type PlayingNode } from './state.js';

/** What the streams that one edit starts have in common. */
export interface Resumption {
  readonly donors: Donors;
  readonly aliases: Aliases;
  readonly fadeFrames: number;
  /** Replaces an input of a block node that plays on. */
  swap(old: Playing, runtime: Runtime, playable: Playable, clock: Clock): Playing;
}

/** What is known of the block node that a new processor continues. */
interface Predecessor extends Pick<LateStart, 'previous'> {
  readonly leads: SavedBlock['leads'] | undefined;
  /** Whether the new one will have its state, and so has read ahead already. */
  readonly isRestored: boolean;
  /** What then went into each input, on the other thread. */
  readonly recorded: SavedBlock['recorded'] | undefined;
}

/** A recording that is opened further in than this would take too long to catch up. */
const MOST_CATCH_UP_SECONDS = 2;

const ringing = new WeakSet<BlockInstance>();

const lineCountOf = ({ task, member }: PlayingNode): number =>
  task.layout.members[member].lines.length;

export class Resumer {
  /** For the crossfade of the stream that it resumes. Each input of a block node has its own. */
  readonly lines: LineFade[] = [];
  /** For how long that crossfade should hold its output back. */
  heldFrames = 0;

  constructor(private readonly edit: Resumption) {}

  resume(stream: Stream, filledFrames = 0): void {
    visitVoices(stream, true, (voice, start) => {
      voice.jobs.forEach((job, number) => {
        if (voice.position >= job.until) return;
        if (job.kind === 'kernel') {
          if (this.#resumeTask(voice, job, start, filledFrames)) {
            voice.sleep?.disturb(number, voice.position);
          }
        } else if (job.hosted instanceof RunningBlock) {
          this.#resumeBlock(voice, job.hosted, start);
        }
      });
    });
  }

  /** Returns whether it was given any state. */
  #resumeTask(voice: Voice, task: RunningTask, start: number, filledFrames: number): boolean {
    const { donors, aliases, fadeFrames } = this.edit;
    let hasState = false;
    for (const fresh of statefulNodes(voice, task)) {
      const donor = donors.findNode(
        task.task.members[fresh.member],
        aliases,
        instanceOf(voice, start),
      );
      const state = donor && stateOf(donor);
      const isRestored = state !== undefined && restoreState(fresh, state, fadeFrames);
      hasState ||= isRestored;
      if (lineCountOf(fresh) === 0) continue;
      const old = donor?.playing;
      const reached = voice.position;
      if (isRestored && state.recorded) {
        this.lines.push({ fresh, recorded: state.recorded, start: reached, reached, fadeFrames });
      } else if (old && lineCountOf(old) === lineCountOf(fresh) && (isRestored || !state)) {
        this.lines.push({ fresh, old, offset: donor.position - reached, filledFrames: 0, reached });
      } else if (!isRestored) {
        this.lines.push({ fresh, offset: 0, filledFrames, reached });
      }
    }
    return hasState;
  }

  #resumeBlock(voice: Voice, block: RunningBlock, start: number): void {
    const { donors, aliases } = this.edit;
    const { id, setup, type } = block.instruction;
    const donor = donors.findBlock(id, aliases, instanceOf(voice, start));
    const old = donor?.block.reader?.instance;
    // What can seek, and pulls nothing, is the same when it starts afresh.
    const hasState =
      old && (old.inputs.size > 0 || old.processor.adapt || !blockType(type).seekable);
    if (hasState && old.instruction.setup === setup && donor.start === start) {
      block.reader = shareBlock(donor.block, voice.position);
    }
    if (block.reader) return this.#carryOn(block.reader.instance, block);

    const saved = donors.findSavedBlock(id, aliases, instanceOf(voice, start));
    const isRestored =
      saved?.setup === setup &&
      (saved.processor !== undefined || blockType(type).passesSilence === true);
    const leads = old && !isRestored ? leadsOf(old) : saved?.leads;
    const instance = this.#startLate(block, voice.position, {
      leads,
      isRestored,
      previous: old?.processor,
      recorded: isRestored ? saved.recorded : undefined,
    });
    if (isRestored) instance.processor.restore?.(saved.processor);
    else if (old?.processor.tailFrames) instance.tail = this.#ringOut(donor!.block, voice.position);
    block.reader = soleReader(instance);
  }

  /** Fades out the inputs of a block node that is replaced, and keeps it for as long as it rings. */
  #ringOut(block: RunningBlock, position: number): BlockInstance['tail'] {
    const { instance: old, position: reached } = block.reader!;
    // Two new instances may have one donor.
    if (ringing.has(old)) return undefined;
    ringing.add(old);
    const reader = shareBlock(block, reached)!;
    const { fadeFrames } = this.edit;
    for (const input of old.inputs) {
      const { clock, position, channels } = input.playing.stream;
      const silence = new Stream(old.runtime, { duration: Infinity, channels }, clock, position);
      input.playing = new Crossfade(input.playing, silence, fadeFrames);
    }
    const olderTail = (old.tail?.end ?? 0) - reached;
    return { reader, end: position + Math.max(old.processor.tailFrames! + fadeFrames, olderTail) };
  }

  #carryOn(instance: BlockInstance, { runtime, instruction, clock }: RunningBlock): void {
    // Two instances in the new graph may share one processor.
    if (instance.runtime === runtime) return;
    instance.runtime = runtime;
    instance.instruction = instruction;
    instance.clock = clock;
    instance.processor.adapt?.(instruction.settings);
    for (const input of instance.inputs) {
      input.playing = this.edit.swap(
        input.playing,
        runtime,
        instruction.inputs[input.index!],
        instance.inputClock,
      );
    }
  }

  /** Starts a new processor, on inputs that carry on. One that cannot seek is told that the sound begins here. */
  #startLate(block: RunningBlock, position: number, predecessor: Predecessor): BlockInstance {
    // `open` lives as long as the instance, so it must not hold the old processor.
    const { leads, isRestored, recorded } = predecessor;
    const ringsOut = !isRestored && Boolean(predecessor.previous?.tailFrames);
    const { runtime, instruction, clock } = block;
    const { seekable } = blockType(instruction.type);
    const open = (
      instance: BlockInstance,
      index: number,
      startFrame?: number,
    ): BlockInput | undefined => {
      const playable = instruction.inputs[index];
      const isNear = (startFrame ?? Infinity) < MOST_CATCH_UP_SECONDS * runtime.program.sampleRate;
      if (!instance.keepsTime && playable.duration < Infinity && isNear) return undefined;
      const reached = position + (leads?.get(index) ?? 0);
      const from = instance.keepsTime ? (isRestored ? reached : position) : (startFrame ?? reached);
      const stream = new Stream(runtime, playable, instance.inputClock, from);
      // A node that looks ahead first runs up to there, from the moment at which the state is known.
      const aheadFrames = Math.max(0, (startFrame ?? from) - from);
      const inner = new Resumer(this.edit);
      inner.resume(stream, aheadFrames && aheadFrames + LINE_MARGIN_FRAMES);
      stream.pull(aheadFrames, []);
      // The node's own lines are the ones that it reads ahead for.
      const others = inner.lines.filter(
        ({ fresh: { task, member } }) => task.task.members[member].name !== instruction.name,
      );
      const held = framesToHold(others, aheadFrames, runtime.program.sampleRate);
      this.heldFrames = Math.max(this.heldFrames, inner.heldFrames, held);
      const before = recorded?.get(index) ?? (seekable || isRestored ? 'itself' : 'silence');
      // One that rings out has had its input up to where it had read ahead.
      const wait = ringsOut ? reached - position : 0;
      const playing = new Crossfade(
        before,
        stream,
        wait + this.edit.fadeFrames,
        inner.lines,
      ).holdOutput(wait);
      return new BlockInput(index, playing, instance.inputs, startFrame === undefined ? from : 0);
    };

    const late = {
      skipped: seekable ? 0 : position,
      previous: predecessor.previous,
      open,
      resume: (stream: Stream) => this.resume(stream),
    };
    const instance = new BlockInstance(runtime, instruction, clock, position, late);
    late.previous = undefined;
    return instance;
  }
}
