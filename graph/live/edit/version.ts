// One version of a sound: the user's graph, and what is added to it so that it follows on from the last.
import { constants } from '../../build/endings.js';
import { downmix, reshape } from '../../build/route.js';
import { score } from '../../build/score.js';
import { sum } from '../../build/sum.js';
import { hashPair } from '../../hash.js';
import { addUnder } from '../../lists.js';
import { assignSeeds, hashSeed } from '../../plan/seeds.js';
import { survey } from '../../plan/survey.js';
import { hasOwnClocks, type Signal } from '../../signal.js';
import { SAME_MOMENT_SECONDS } from '../../time.js';
import { diff, type Diff } from './diff.js';
import { carryOver, findDropped, type DroppedNote } from './dropped.js';
import { fingerprintOf } from './fingerprint.js';
import { findFirstSamples, findHeld, holding, type HeldValues } from './held.js';
import { Identities } from './identities.js';
import { rewrite } from './rewrite.js';
import { ringOut } from './ring-out.js';
import { rootOf, type Moment } from './sounding.js';
import { findStarts, isEndlessRhythm, startIn, type Starts } from './starts.js';
import { audioInputs, bodyOf, hasRhythm, isDistinctive } from './structure.js';

export interface Version {
  readonly signal: Signal;
  /** What is planned. */
  readonly played: Signal;
  readonly identities: Identities;
  /** How many versions of the sound came before it. */
  readonly number: number;
  readonly seed: number;
  readonly starts: Starts;
  /** Whether an envelope or a note starts at the edit that made it. */
  readonly startsAnything: boolean;
  readonly rhythmStart: number;
  readonly dropped: readonly DroppedNote[];
  /** What ended Params hold, where the signal itself cannot tell. */
  readonly held: HeldValues;
}

/** When and where an edit takes place. Times are in the seconds of the sound. */
export interface EditContext extends Pick<Moment, 'at' | 'startedBy'> {
  readonly sampleRate: number;
  /** For an edit that waits for a beat. */
  readonly beat?: {
    readonly at: number;
    /** Whether a loop that began at this time, and fits the grid, is at its beginning on that beat. */
    isOnGrid(since: number): boolean;
  };
  lastSamplesOf(signal: Signal, identities: Identities): number[];
}

function seedAll(
  signal: Signal,
  { seed, number, identities }: Pick<Version, 'seed' | 'number' | 'identities'>,
): void {
  assignSeeds(survey(signal), hashPair(hashSeed(seed), number), identities.seeds);
}

export function firstVersion(signal: Signal, seed: number): Version {
  const version = { signal, played: signal, identities: new Identities(), number: 0, seed };
  seedAll(signal, version);
  return {
    ...version,
    starts: findStarts(signal),
    startsAnything: false,
    rhythmStart: 0,
    dropped: [],
    held: new Map(),
  };
}

function kindsIn(signals: readonly Signal[]): string {
  const working = signals.filter(({ node }) => node.kind === 'kernel' || node.kind === 'block');
  return [...new Set(working.map(({ name }) => name))].sort().join();
}

/** Tells an edit of a sound, which carries on, from another sound, which starts at its beginning. */
function isEdit(old: Signal, fresh: Signal, { pairs, isHalfKept }: Diff): boolean {
  if (fresh.duration === Infinity && [...pairs.keys()].some(isDistinctive)) return true;
  const [olds, news] = [survey(old), survey(fresh)];
  const [hadRhythm, keepsRhythm] = [olds.some(hasRhythm), news.some(hasRhythm)];
  if (hadRhythm === keepsRhythm && kindsIn(olds) === kindsIn(news)) return true;
  if (fresh.duration === Infinity) return hadRhythm && keepsRhythm;
  // A drone that is given an envelope, or replaced by a recording, has become a note.
  const isNewSource = (signal: Signal): boolean =>
    signal.duration < Infinity &&
    !pairs.has(signal) &&
    (signal.node.kind === 'kernel' || signal.node.kind === 'block') &&
    audioInputs(signal).length === 0;
  return isHalfKept && (old.duration < Infinity || !bodyOf(fresh).some(isNewSource));
}

/** The version that continues `old` with an edited graph, unless that is another sound. */
export function editedVersion(
  old: Version,
  signal: Signal,
  context: EditContext,
  isAlwaysEdit = false,
): Version | undefined {
  const { at, beat } = context;
  const changes = diff(old.signal, signal);
  if (!isAlwaysEdit) {
    if (at >= old.signal.duration || (beat?.at ?? at) >= signal.duration) return undefined;
    // What ends is struck anew on the beat, unless it is a rhythm that is on the grid.
    const isStruck =
      beat && signal.duration < Infinity && !(survey(signal).some(hasRhythm) && beat.isOnGrid(0));
    if (isStruck || !isEdit(old.signal, signal, changes)) return undefined;
  }

  const { pairs } = changes;
  const identities = new Identities(old.identities.seeds);
  identities.continue(old.identities, old.signal, signal);
  const version = { signal, identities, number: old.number + 1, seed: old.seed };
  seedAll(signal, version);

  const rhythmStart = beat && !beat.isOnGrid(old.rhythmStart) ? beat.at : old.rhythmStart;
  const starts = findStarts(signal, {
    old: old.starts,
    pairs,
    at,
    onBeat: beat?.at ?? at,
    rhythmStart,
  });
  const lastSamplesOf = (param: Signal): number[] => context.lastSamplesOf(param, identities);
  const held = findHeld(old, signal, pairs, starts, lastSamplesOf, at);
  const dropped = carryDropped(old, { ...version, starts }, pairs, context);
  const starting = [...starts.delays.keys()].filter(
    (each) => startIn(starts, each) > at - SAME_MOMENT_SECONDS,
  );
  const complete = {
    ...version,
    starts,
    startsAnything: starting.length > 0,
    held,
    dropped,
    rhythmStart: bodyOf(signal).some(isEndlessRhythm) ? rhythmStart : 0,
  };
  const firstSamples = findFirstSamples(starting, starts, lastSamplesOf, context.sampleRate);
  return { ...complete, played: realise(complete, firstSamples) };
}

/** The notes that play out: those that this edit drops, and those of earlier edits that are not over. */
function carryDropped(
  old: Version,
  fresh: Pick<Version, 'signal' | 'identities' | 'starts'>,
  pairs: Diff['pairs'],
  { at, startedBy, sampleRate }: EditContext,
): DroppedNote[] {
  const successors = new Map<Signal, Signal>();
  for (const [signal, before] of pairs) {
    if (fresh.starts.outer.has(signal)) successors.set(before, signal);
  }
  const sounding = old.dropped.filter(({ time, signal }) => at < time + signal.duration);
  const earlier = carryOver(sounding, old, fresh.signal, successors);
  // Only what ends, starts notes or has no successor can leave anything behind.
  const staysWhole = (signal: Signal): boolean =>
    successors.has(signal) && !hasOwnClocks(signal.node) && signal.duration === Infinity;
  const oldSide = { ...old, at, delays: old.starts.delays, startedBy };
  const newSide = { ...fresh, at, delays: fresh.starts.delays };
  const latest = bodyOf(old.signal).every(staysWhole)
    ? []
    : findDropped(oldSide, newSide, successors, sampleRate);
  const keyOf = ({ time, signal }: DroppedNote): string => `${time} ${fingerprintOf(signal).whole}`;
  const known = new Set(earlier.map(keyOf));
  const keepHeld = (note: DroppedNote): DroppedNote => ({
    ...note,
    signal: rewrite(note.signal, {
      replace: (original, current) => holding(current, old.held.get(original)),
      onCopy: (copy, original) => old.identities.share(copy, original),
    }),
  });
  const notes = [...earlier, ...latest.filter((note) => !known.has(keyOf(note))).map(keepHeld)];
  for (const { signal } of notes) fresh.identities.keep(old.identities, signal);
  return notes;
}

/** @param firstSamples What each Param that starts at the edit holds until then, in case it is computed sooner. */
function realise(
  { signal: root, identities, starts, held, dropped }: Omit<Version, 'played'>,
  firstSamples: HeldValues,
): Signal {
  if (starts.delays.size + held.size + dropped.length === 0) return root;
  const notesBeside = new Map<Signal, DroppedNote[]>();
  for (const note of dropped) addUnder(notesBeside, note.beside, note);

  const replace = (original: Signal, current: Signal): Signal => {
    const { name, channels } = original;
    let signal = holding(current, held.get(original));
    const time = starts.delays.get(original);
    if (time) {
      identities.share((signal = score(name, [{ time, signal }], { isShift: true })), original);
    }
    if (firstSamples.has(original)) {
      const before = constants(original, firstSamples.get(original)!);
      signal = sum(name, [signal, reshape(name, before, { duration: time })]);
    }
    const notes = notesBeside.get(original)?.map((note) => ({
      time: note.time - (starts.outer.get(original) ?? 0),
      signal: note.signal.channels === channels ? note.signal : downmix(note.signal),
    }));
    return notes ? sum(name, [signal, score(name, notes)]) : signal;
  };
  return rewrite(root, { replace, onCopy: (copy, original) => identities.share(copy, original) });
}

/** The version in which a sound rings out. */
export function ringingVersion(old: Version, { at, startedBy }: EditContext): Version {
  const identities = new Identities(old.identities.seeds);
  const moment = { at, delays: new Map(), startedBy };
  const { signal } = ringOut(rootOf(old.played, moment), moment, old.identities);
  identities.keep(old.identities, signal);
  return { ...old, identities, number: old.number + 1, startsAnything: false, played: signal };
}
