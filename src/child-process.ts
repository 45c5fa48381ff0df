// Node.js takes 5 ms to load `node:child_process`, which most programs never need.
import type * as ChildProcess from 'node:child_process';

export const childProcess = (): typeof ChildProcess =>
  process.getBuiltinModule('node:child_process');

/** What a program prints. It rejects if the program is missing or fails. */
export function outputOf(
  program: string,
  args: readonly string[],
  options: ChildProcess.ExecFileOptions,
): Promise<string> {
  return new Promise((resolve, reject) => {
    childProcess().execFile(program, args, { ...options, encoding: 'utf8' }, (error, stdout) =>
      error ? reject(error) : resolve(stdout),
    );
  });
}
