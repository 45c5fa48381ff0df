import { assemble, Routine, set, type Local } from './assemble.js';
import { doWhile, f32, f32x4, i32, v128, when, type Code } from './wasm.js';

/** Adds `gain` times the frames at one address to those at another, and touches no frame beyond. */
export type AddInto = (to: number, from: number, frames: number, gain: number) => void;

let compiled: WebAssembly.Module | undefined;

/** The module with which a scheduler adds up its voices. */
export function mixerModule(): WebAssembly.Module {
  if (compiled) return compiled;
  const routine = new Routine({ params: ['i32', 'i32', 'i32', 'f32'], results: [] }, 'run');
  const [to, from, frames, gain] = routine.params;
  const gains = routine.keep(routine.body, 'v128', f32x4.splat(gain));
  const move = (local: Local, by: number): Code => set(local, i32.add(local, i32.const(by)));
  const inSteps = (count: number, add: Code): Code => {
    const fits = i32.gt(frames, i32.const(count - 1));
    return when(
      fits,
      doWhile([add, move(to, 4 * count), move(from, 4 * count), move(frames, -count)], fits),
    );
  };
  const addVector = (at: number): Code =>
    v128.store(to, f32x4.add(v128.load(to, at), f32x4.mul(v128.load(from, at), gains)), at);
  routine.body.push(
    inSteps(16, [0, 16, 32, 48].map(addVector)),
    inSteps(1, f32.store(to, f32.add(f32.load(to), f32.mul(f32.load(from), gain)))),
  );
  return (compiled = assemble([routine]));
}
