// What a playing graph can hand on to its next version: the state of each node, and the processor of
// each block node. They are found by identity and by the frame on which their instance began, so it
// cannot matter how either version was planned.
import { addUnder } from '../../lists.js';
import type { BlockInstruction, Member } from '../../plan/plan.js';
import { RunningBlock, type BlockInstance } from '../../run/block-instance.js';
import type { RunningTask } from '../../run/running-task.js';
import { Scheduler } from '../../run/scheduler.js';
import type { Stream } from '../../run/stream.js';
import type { Voice } from '../../run/voice.js';
import {
  lineRecorder,
  saveState,
  type NodeState,
  type PlayingNode,
  type Recording,
} from './state.js';

/** Which instance of its node something is. */
interface Instance {
  /** Its frame 0 in the time of the whole sound, and the frame of its own that it has reached. */
  readonly start: number;
  readonly position: number;
  readonly isEndless: boolean;
}

interface SavedNode extends Instance, Pick<Member, 'id' | 'channel'> {
  readonly state: NodeState;
}

export interface SavedBlock extends Instance, Pick<BlockInstruction, 'id' | 'setup'> {
  /** How far each open input is ahead of its output. */
  readonly leads: ReadonlyMap<number | undefined, number>;
  /** What its processor has saved, if that can. */
  readonly processor: unknown;
  /** What went into each input next. */
  readonly recorded: ReadonlyMap<number | undefined, Recording> | undefined;
}

/** It can cross threads. */
export type Saved = SavedNode | SavedBlock;

export function leadsOf({ inputs, position }: BlockInstance): SavedBlock['leads'] {
  return new Map(
    [...inputs].map(({ index, playing }) => [index, playing.stream.position - position]),
  );
}

function saveBlock({ block, start, isEndless, recorded }: BlockDonor): SavedBlock {
  const { instance } = block.reader!;
  const { id, setup } = block.instruction;
  const [leads, processor] = [leadsOf(instance), instance.processor.save?.()];
  return { id, setup, start, position: instance.position, isEndless, leads, processor, recorded };
}

export interface NodeDonor extends Omit<SavedNode, 'state'> {
  state?: NodeState;
  /** Where it goes on playing, while the edit fades. */
  readonly playing?: PlayingNode;
}

export interface BlockDonor extends Instance {
  readonly block: RunningBlock;
  recorded?: SavedBlock['recorded'];
  /** The block node in whose input it lies. */
  readonly outer: BlockDonor | undefined;
}

/** The identities that some nodes had before, besides their own. */
export type Aliases = ReadonlyMap<number, readonly number[]>;

/** Beats that become frames on two threads may differ by this much. */
const SAME_START_FRAMES = 2;

export function instanceOf(voice: Voice, start: number): Instance {
  return { start, position: voice.position, isEndless: voice.to === Infinity };
}

/**
 * Visits the voices that sound in a stream, at any depth but not inside block nodes, each with the
 * frame on which it began. `jumps` first starts those that are under way.
 */
export function visitVoices(
  stream: Stream,
  jumps: boolean,
  visit: (voice: Voice, start: number) => void,
): void {
  const pending = [
    { scheduler: stream.scheduler, position: stream.position, start: stream.clock.start },
  ];
  for (const { scheduler, position, start } of pending) {
    if (jumps) scheduler.jumpTo(position);
    for (const voice of scheduler.voices) {
      if (voice.to <= position) continue;
      voice.skipTowards(position - voice.start);
      visit(voice, start + voice.start);
      for (const job of voice.jobs) {
        if (
          job.kind === 'kernel' ||
          !(job.hosted instanceof Scheduler) ||
          voice.position >= job.until
        ) {
          continue;
        }
        pending.push({
          scheduler: job.hosted,
          position: voice.position,
          start: start + voice.start,
        });
      }
    }
  }
}

/** The nodes of a task that have state. */
export function statefulNodes(voice: Voice, task: RunningTask): PlayingNode[] {
  return task.layout.members.flatMap(({ cells, phases, lines }, member) =>
    cells.length + phases.length + lines.length > 0 ? { voice, task, member } : [],
  );
}

/** A node that has not yet had to run has none. */
export function stateOf({
  state,
  playing,
}: Pick<NodeDonor, 'state' | 'playing'>): NodeState | undefined {
  return state ?? (playing?.task.record ? saveState(playing) : undefined);
}

/** Which nodes are to be recorded: those of some identities, or with a line of fewer frames than this. */
interface RecordedNodes {
  readonly ids?: Iterable<number>;
  readonly shorterThan?: number;
}

export class Donors {
  readonly #nodes = new Map<number, NodeDonor[]>();
  readonly #blocks = new Map<number, BlockDonor[]>();
  readonly #savedBlocks = new Map<number, SavedBlock[]>();

  /** With `saves`, the states are copied now, so that the stream may play on before they are used. */
  add(root: Stream, saves = false): this {
    const streams: [Stream, BlockDonor?][] = [[root]];
    for (const [stream, outer] of streams) {
      visitVoices(stream, false, (voice, start) => {
        const instance = instanceOf(voice, start);
        for (const job of voice.jobs) {
          if (voice.position >= job.until) continue;
          if (job.kind === 'kernel') {
            this.#addTask(voice, job, instance, saves);
          } else if (job.hosted instanceof RunningBlock && job.hosted.reader) {
            const block = job.hosted;
            block.catchUp(voice.position);
            const donor = { ...instance, block, outer };
            addUnder(this.#blocks, block.instruction.id, donor);
            for (const input of block.reader!.instance.inputs) {
              streams.push([input.playing.stream, donor]);
            }
          }
        }
      });
    }
    return this;
  }

  addSaved(all: readonly (NodeDonor | SavedBlock)[]): this {
    for (const saved of all) {
      if ('setup' in saved) addUnder(this.#savedBlocks, saved.id, saved);
      else addUnder(this.#nodes, saved.id, saved);
    }
    return this;
  }

  addAll(other: Donors): this {
    for (const nodes of other.#nodes.values()) this.addSaved(nodes);
    for (const blocks of other.#savedBlocks.values()) this.addSaved(blocks);
    for (const donor of other.blocks) addUnder(this.#blocks, donor.block.instruction.id, donor);
    return this;
  }

  get blocks(): BlockDonor[] {
    return [...this.#blocks.values()].flat();
  }

  get longestLineFrames(): number {
    const members = [...this.#nodes.values()]
      .flat()
      .map(({ playing }) => playing?.task.task.members[playing.member]);
    return members.reduce((longest, member) => Math.max(longest, ...(member?.lineFrames ?? [])), 0);
  }

  /** Lets go of the old graph. */
  clear(): void {
    this.#nodes.clear();
    this.#blocks.clear();
    this.#savedBlocks.clear();
  }

  /**
   * Copies the state of the nodes that have delay lines, and gives a recorder for each. Those are to
   * be called after each short run that is played from now on.
   */
  recordLines(
    frames: number,
    { ids = this.#nodes.keys(), shorterThan = Infinity }: RecordedNodes = {},
  ): (() => void)[] {
    if (frames === 0) return [];
    const donors = [...new Set(ids)].flatMap((id) => this.#nodes.get(id) ?? []);
    return donors.flatMap((donor) => {
      const state = stateOf(donor);
      const isWanted = state?.lines.some(({ length }) => length < shorterThan);
      if (!state || !isWanted || state.recorded || !donor.playing) return [];
      const recorded = state.lines.map(() => []);
      donor.state = { ...state, recorded };
      return lineRecorder(donor.playing, recorded, frames);
    });
  }

  /**
   * Saves the nodes that have these identities, for another thread. Unless there is nothing to record,
   * `record` is to be called after each run of the next so many frames, which completes them.
   */
  saveForFade(ids: readonly number[], frames: number): { saved: Saved[]; record?: () => void } {
    const recorders = this.recordLines(frames, { ids });
    const blocks = [...new Set(ids)].flatMap((id) => this.#blocks.get(id) ?? []);
    const saving = blocks.filter(
      ({ block }) => frames > 0 && block.reader!.instance.processor.save,
    );
    for (const donor of saving) {
      const inputs = [...donor.block.reader!.instance.inputs];
      donor.recorded = new Map(inputs.map((input) => [input.index, input.record(frames)]));
    }
    const record = (): void => recorders.forEach((each) => each());
    return {
      saved: this.#save(ids),
      record: recorders.length + saving.length > 0 ? record : undefined,
    };
  }

  #save(ids: Iterable<number>): Saved[] {
    const saveNode = ({ playing, state = stateOf({ playing }), ...node }: NodeDonor): Saved[] =>
      state ? [{ ...node, state }] : [];
    return [...new Set(ids)].flatMap((id) => [
      ...(this.#nodes.get(id) ?? []).flatMap(saveNode),
      ...(this.#blocks.get(id) ?? []).map(saveBlock),
    ]);
  }

  /** The frame of the whole sound that these nodes are at: `frame`, or later if they were read ahead. */
  frameReached(ids: readonly number[], frame: number): number {
    const reached = ids
      .flatMap((id) =>
        [this.#nodes, this.#blocks, this.#savedBlocks].flatMap(
          (all): Instance[] => all.get(id) ?? [],
        ),
      )
      .map(({ start, position }) => start + position)
      .filter((each) => each >= frame);
    return reached.reduce((least, each) => Math.min(least, each), reached[0] ?? frame);
  }

  findNode({ id, channel }: Member, aliases: Aliases, wanted: Instance): NodeDonor | undefined {
    const all = candidates(this.#nodes, id, aliases);
    // A node that has gained channels gives each of them the state of its one.
    const fits = all.filter((donor) => donor.channel === channel);
    const isSameKind = (donor: NodeDonor): boolean => donor.channel < 0 === channel < 0;
    return nearest(fits.length > 0 ? fits : all.filter(isSameKind), wanted);
  }

  findBlock(id: number, aliases: Aliases, wanted: Instance): BlockDonor | undefined {
    return nearest(candidates(this.#blocks, id, aliases), wanted);
  }

  findSavedBlock(id: number, aliases: Aliases, wanted: Instance): SavedBlock | undefined {
    return nearest(candidates(this.#savedBlocks, id, aliases), wanted);
  }

  #addTask(voice: Voice, task: RunningTask, instance: Instance, saves: boolean): void {
    for (const playing of statefulNodes(voice, task)) {
      const { id, channel } = task.task.members[playing.member];
      addUnder(this.#nodes, id, {
        ...instance,
        id,
        channel,
        playing,
        state: saves ? stateOf({ playing }) : undefined,
      });
    }
  }
}

function candidates<Donor>(
  donors: ReadonlyMap<number, Donor[]>,
  id: number,
  aliases: Aliases,
): readonly Donor[] {
  const others = aliases.get(id);
  return others
    ? [id, ...others].flatMap((each) => donors.get(each) ?? [])
    : (donors.get(id) ?? []);
}

/** A note continues only the one that began with it. What is endless may also have been shifted. */
function nearest<Donor extends Instance>(
  donors: readonly Donor[],
  wanted: Instance,
): Donor | undefined {
  let best: Donor | undefined;
  let least = Infinity;
  for (const donor of donors) {
    const apart = Math.abs(donor.start - wanted.start);
    if (apart > SAME_START_FRAMES && !(donor.isEndless && wanted.isEndless)) continue;
    const distance = apart * 2 ** 20 + Math.abs(donor.position - wanted.position);
    if (distance < least) [best, least] = [donor, distance];
  }
  return best;
}
