import { workspace, type StartOptions } from '../cli/command.js';

/** A workspace, and the means to type into a REPL in it. */
export function replWorkspace() {
  const space = workspace();

  /** Pipes lines in, and returns all that is printed. */
  async function pipe(lines: string, options?: StartOptions) {
    const { child, ended } = space.start([], options);
    child.stdin.end(lines);
    const { status, stdout, stderr } = await ended;
    if (status !== 0 || stderr) {
      throw new Error(`The REPL ended with ${status}: ${stdout}${stderr}`);
    }
    return stdout;
  }

  /** A REPL that stays open. `ask` types some keys, and waits for the answer. */
  async function open(options?: StartOptions) {
    const repl = space.start(['repl'], options);
    if (options?.terminal) await repl.sees(/\n> /);
    function ask(keys: string, answer: RegExp) {
      repl.child.stdin.write(keys);
      return repl.sees(answer);
    }
    return { ...repl, ask };
  }

  return { ...space, pipe, open };
}
