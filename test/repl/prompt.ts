import { afterAll, expect } from 'vitest';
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

  /** As `pipe`, but all calls share one REPL, which saves starting it for each test. */
  function sharedPipe() {
    let repl: ReturnType<typeof space.start> | undefined;
    let kill = () => {};
    afterAll(async () => {
      if (!repl) return;
      const timer = setTimeout(kill, 20_000);
      repl.child.stdin.end();
      expect(await repl.ended).toMatchObject({ status: 0, stderr: '' });
      clearTimeout(timer);
    });
    return async (lines: string) => {
      repl ??= space.start([], { cleanUp: (way) => (kill = way) });
      repl.child.stdin.write(`${lines}\n'the end'\n`);
      return (await repl.sees(/^'the end'\n/m)).replace(/'the end'\n$/, '');
    };
  }

  return { ...space, pipe, sharedPipe, open };
}
