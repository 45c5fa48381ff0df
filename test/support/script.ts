import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const PRELUDE = `
  import * as w from 'wavegraph';
  import { setTimeout as sleep } from 'node:timers/promises';
  const now = () => Number(process.hrtime.bigint()) / 1e6;
  const say = (value) => console.log(JSON.stringify(value));
  const heard = async (player, seconds) => { while (player.time < seconds) await sleep(5); };
`;

/**
 * Runs a user's script against the built package, in a process group of its own. It has `w`, `sleep`,
 * `now`, `heard(player, seconds)` to wait on, and `say(value)`, which adds to `said`.
 */
export function runScript(code: string, env: NodeJS.ProcessEnv, flags: string[] = []) {
  const args = [...flags, '--input-type=module', '--eval', PRELUDE + code];
  const child = spawn(process.execPath, args, { env, detached: true });
  const said = [];
  let stderr = '';
  createInterface(child.stdout).on('line', (line) => said.push(JSON.parse(line)));
  child.stderr.on('data', (text) => (stderr += text));
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, stderr }));
  return { child, said, ended };
}

/** Presses Ctrl-C now and then, as a person would. After 15 s the process is killed instead. */
export async function interruptUntilEnded(child: ChildProcess) {
  for (let presses = 0; child.exitCode === null && child.signalCode === null; presses++) {
    child.kill(presses < 60 ? 'SIGINT' : 'SIGKILL');
    await sleep(250);
  }
}
