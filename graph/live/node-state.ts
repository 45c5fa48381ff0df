// Carries the state of compiled nodes from one voice to another.
import { LINE, type MemberLayout } from '../emit/record.js';
import type { Memory } from '../run/memory.js';
import type { Voice } from '../run/voice.js';

/** Where one node of a voice keeps its state. */
interface NodeState {
  readonly record: number;
  readonly layout: MemberLayout;
  /** The frame from which it no longer runs. */
  readonly until: number;
}

/** A delay line of a playing voice. */
export interface Line {
  readonly voice: Voice;
  readonly address: number;
  readonly until: number;
}

export type LinePair = readonly [from: Line, to: Line];

/** A voice's stateful nodes, by identity. */
function statesOf({ steps }: Voice): Map<string, NodeState> {
  const states = new Map<string, NodeState>();
  for (const running of steps) {
    if (running.kind !== 'kernel') continue;
    const { tasks, shape } = running.step;
    tasks.forEach(({ members, until }, task) =>
      members.forEach(({ identity }, member) => {
        const layout = shape.layout.members[member];
        if (identity) states.set(identity, { record: running.records[task], layout, until });
      }),
    );
  }
  return states;
}

/** The place in `floats` where a line's next frame will go. */
export function headOf({ words }: Memory, { address }: Line): number {
  return words[(address + LINE.head) / 4] / 4;
}

/** How many past frames both lines keep. */
export function framesInBoth({ words }: Memory, [from, to]: LinePair): number {
  const keptBytes = ({ address }: Line): number => words[(address + LINE.keptBytes) / 4];
  return Math.min(keptBytes(from), keptBytes(to)) / 4;
}

const isAlike = (a: MemberLayout, b: MemberLayout): boolean =>
  a.cells.length === b.cells.length &&
  a.phases.length === b.phases.length &&
  a.lines.length === b.lines.length;

/** Copies cells, phases and delay lines between nodes of one identity, and returns the lines. */
export function copyState(from: Voice, to: Voice): LinePair[] {
  const { memory } = to.stage.machine;
  const donors = statesOf(from);
  const pairs: LinePair[] = [];
  for (const [identity, heir] of statesOf(to)) {
    const donor = donors.get(identity);
    if (!donor || !isAlike(donor.layout, heir.layout)) continue;
    const copy = (source: number, target: number, words: number): void => {
      const first = (donor.record + source) / 4;
      memory.words.copyWithin((heir.record + target) / 4, first, first + words);
    };
    heir.layout.cells.forEach(({ offset }, i) => copy(donor.layout.cells[i].offset, offset, 1));
    heir.layout.phases.forEach((offset, i) => copy(donor.layout.phases[i], offset, 2));
    heir.layout.lines.forEach((offset, i) =>
      pairs.push([
        { voice: from, address: donor.record + donor.layout.lines[i], until: donor.until },
        { voice: to, address: heir.record + offset, until: heir.until },
      ]),
    );
  }
  for (const pair of pairs) {
    const frames = framesInBoth(memory, pair);
    const [source, target] = pair.map((line) => headOf(memory, line));
    memory.floats.copyWithin(target - frames, source - frames, source);
  }
  return pairs;
}
