// Decides which of the old graph's voices each of the new graph's voices continues.
import { addUnder } from '../lists.js';
import type { Plan } from '../plan/plan.js';
import type { Stream } from '../run/stream.js';
import type { Voice } from '../run/voice.js';

/** Voices, by the frame of their stream on which they began. */
export type Cohorts = Map<number, Voice[]>;

/** The voices that sound in a stream, at any depth. `jumps` first starts those under way. */
export function cohortsOf(stream: Stream, { jumps = false } = {}): Cohorts {
  const cohorts: Cohorts = new Map();
  const pending = [{ scheduler: stream.scheduler, position: stream.position, origin: 0 }];
  for (const { scheduler, position, origin } of pending) {
    if (jumps) scheduler.jumpTo(position);
    for (const voice of scheduler.voices) {
      if (voice.to <= position) continue;
      const start = origin + voice.start;
      addUnder(cohorts, start, voice);
      for (const running of voice.steps) {
        if (running.kind === 'score' && voice.position < running.step.until) {
          pending.push({ scheduler: running.scheduler, position: voice.position, origin: start });
        }
      }
    }
  }
  return cohorts;
}

function identitiesOf({ steps }: Plan): string[] {
  return steps.flatMap((step) => {
    if (step.kind === 'kernel') {
      return step.tasks.flatMap(({ members }) => members.flatMap(({ identity }) => identity || []));
    }
    return step.kind === 'block' ? step.identity : [];
  });
}

function numbersOf({ steps }: Plan): number[] {
  const tasks = steps.flatMap((step) => (step.kind === 'kernel' ? step.tasks : []));
  return tasks.flatMap(({ constants }) => constants.filter((value) => typeof value === 'number'));
}

/** Voices that agree on one of these are paired, in their order. The strictest comes first. */
const LIKENESSES: readonly ((voice: Voice) => string)[] = [
  ({ plan, gain }) => `${identitiesOf(plan).sort()} ${numbersOf(plan)} ${gain}`,
  ({ plan }) => `${identitiesOf(plan).sort()}`,
];

/** Pairs voices that began together: twins first, and then those with most nodes in common. */
export function matchVoices(
  old: readonly Voice[],
  fresh: readonly Voice[],
): [from: Voice, to: Voice][] {
  if (old.length === 1 && fresh.length === 1) return [[old[0], fresh[0]]];
  const pairs: [Voice, Voice][] = [];
  const donors = new Set(old);
  const heirs = new Set(fresh);
  const pair = (donor: Voice | undefined, heir: Voice): void => {
    if (!donor) return;
    pairs.push([donor, heir]);
    donors.delete(donor);
    heirs.delete(heir);
  };

  for (const likenessOf of LIKENESSES) {
    const alike = new Map<string, Voice[]>();
    for (const donor of donors) addUnder(alike, likenessOf(donor), donor);
    for (const heir of heirs) pair(alike.get(likenessOf(heir))?.shift(), heir);
  }

  const identities = new Map(Array.from(donors, (donor) => [donor, identitiesOf(donor.plan)]));
  for (const heir of heirs) {
    const wanted = new Set(identitiesOf(heir.plan));
    let best: Voice | undefined;
    let mostShared = 0;
    for (const donor of donors) {
      const shared = identities.get(donor)!.filter((identity) => wanted.has(identity)).length;
      if (shared <= mostShared) continue;
      best = donor;
      mostShared = shared;
    }
    pair(best, heir);
  }
  return pairs;
}
