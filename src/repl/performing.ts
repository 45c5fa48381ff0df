// The REPL's functions for the running mixer.
import { checkOne, is, show, suggest } from '../../graph/index.js';
import { LiveSet, type LiveFlags } from '../cli/live-set.js';
import type { SlotOptions } from '../live/mixer.js';
import { play } from '../live/play.js';
import type { Player } from '../live/player.js';
import type { Sound } from '../sinks/sound.js';

let set: LiveSet;
const players = new Set<Player>();

export function beginSet(flags: LiveFlags): LiveSet {
  return (set = new LiveSet(flags));
}

export async function endSet(): Promise<void> {
  await Promise.allSettled([set.close(), ...Array.from(players, (player) => player.stop())]);
}

/** `play` for the prompt, where `hush` must reach a player that nobody has kept. */
export const hushablePlay: typeof play = (s, options) => {
  const player = play(s, options);
  players.add(player);
  void player.done.finally(() => players.delete(player));
  return player;
};

/** Errors must name what was typed, and not the mixer's method behind it. */
function calledAs<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replace(/^LiveMixer[.\w]*/, name);
    throw error;
  }
}

/**
 * Plays a sound in a named slot of the running mixer, in place of what was there. An edit of the
 * slot's sound keeps its phases, its tails and its place in a loop. If this throws, the old sound
 * plays on.
 *
 * @example
 * live('bass', saw(55).lpf(400).gain(0.3));
 * live('bass', saw(55).lpf(900).gain(0.3), { quantize: 4 }); // on the next bar
 */
export function live(name: string, s: Sound, options?: SlotOptions): void {
  calledAs('live', () => set.set(name, s, options));
}

/**
 * Fades a slot out.
 *
 * @example
 * live('pad', tri(220).gain(0.2));
 * unlive('pad', { fade: 2 });
 */
export function unlive(name: string, options?: SlotOptions): void {
  if (calledAs('unlive', () => set.mixer.remove(name, options))) return;
  throw new RangeError(`unlive: there is no slot ${show(name)}. ${suggest(name, set.mixer.names)}`);
}

/**
 * Fades every slot out, and stops whatever `play` has started.
 *
 * @example
 * hush();
 * hush({ fade: 4 });
 */
export function hush(options?: SlotOptions): void {
  calledAs('hush', () => set.mixer.hush(options));
  for (const player of players) void player.stop();
}

/**
 * Sets the tempo that `quantize` and `beats` count in, and returns it. It starts at 120. A sound
 * that is playing keeps its own timing until you send it again.
 *
 * @param tempo In beats a minute. Leave it out to ask.
 * @example
 * bpm(96);
 */
export function bpm(tempo?: number): number {
  if (tempo !== undefined) calledAs('bpm', () => (set.mixer.bpm = tempo));
  return set.mixer.bpm;
}

/**
 * So many beats in seconds, at the present tempo: count·60/bpm.
 *
 * @example
 * live('kick', steps('x..x ..x.', beats(1 / 4), drumkit('Techno').kick).loop().gain(0.5));
 */
export function beats(count: number): number {
  return (checkOne('beats', 'count', count, is.number()) * 60) / set.mixer.bpm;
}
