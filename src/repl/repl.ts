// Node's own REPL, with the library in scope and an evaluator that lets definitions be typed again.
import { once } from 'node:events';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Recoverable, start, type REPLServer } from 'node:repl';
import { format, inspect, types } from 'node:util';
import { installMethods, Signal } from '../../graph/index.js';
import { describeFailure } from '../terminal/failure.js';
import { formatDuration } from '../format.js';
import { howToRestore } from '../terminal/hints.js';
import { interruptibly } from '../terminal/interruption.js';
import type { LiveFlags } from '../terminal/live-set.js';
import { complain, say, sayAbove } from '../terminal/say.js';
import { Player } from '../live/player.js';
import { Control } from '../reactive/control.js';
import { defineCommands } from './commands.js';
import { complete, namesOn } from './complete.js';
import { evaluate } from './evaluate.js';
import { glance, label } from './glance.js';
import { PacedInput } from './paced-input.js';
import { beginSet, endSet } from './performing.js';
import { Unfinished } from './rewrite.js';
import { intactFunctions, SCOPE } from './scope.js';

const HISTORY_FILE = '.wavegraph_history';
const HISTORY_LINES = 1000;

function printAs<Type>(type: { prototype: Type }, text: (value: Type) => string): void {
  Object.defineProperty(type.prototype, inspect.custom, {
    value(this: Type) {
      return text(this);
    },
  });
}

function fillScope(): void {
  Object.assign(globalThis, SCOPE);
  const { plot, spectrogram, explain, play } = SCOPE;
  installMethods({ plot, spectrogram, explain, play });
  // Inside an array or an object, where there may be thousands, a signal gets no sketch.
  printAs(Signal, label);
  printAs(Player, ({ time }) => `Player(at ${formatDuration(time)}): hush() stops it`);
}

function failureText(error: unknown): string {
  const kind = types.isNativeError(error) ? error.name : 'Error';
  return `${kind}: ${describeFailure(error, Object.keys(SCOPE), namesOn(globalThis))}`;
}

function textOf(value: unknown): string {
  if (value instanceof Control) return `Control(${value.value})`;
  if (value instanceof Signal) return glance(value);
  if (types.isNativeError(value)) return failureText(value);
  return inspect(value, { colors: process.stdout.hasColors?.() });
}

/** `bpm = 130` looks as if it had set the tempo, and a lost `hush` must not be found out in need. */
function tellOfHidden(intactBefore: readonly string[]): void {
  const intact = intactFunctions();
  for (const name of intactBefore.filter((each) => !intact.includes(each))) {
    say(`${name} is no longer the prompt's function. ${howToRestore(name)}`);
  }
}

/** Runs an input and prints what comes of it. If it needs more lines, says so to the server. */
async function respond(code: string): Promise<Recoverable | null> {
  try {
    const intact = intactFunctions();
    const [value] = await evaluate(code).finally(() => tellOfHidden(intact));
    if (value === undefined) return null;
    say(textOf(value));
    Object.defineProperty(globalThis, '_', { value, writable: true, configurable: true });
  } catch (error) {
    if (error instanceof Unfinished) return new Recoverable(error);
    complain(failureText(error));
  }
  return null;
}

async function startServer(input: PacedInput, terminal: boolean): Promise<REPLServer> {
  const server: REPLServer = start({
    input,
    output: process.stdout,
    terminal,
    prompt: terminal ? '> ' : '',
    useGlobal: true,
    ignoreUndefined: true,
    eval(code, _context, _file, done) {
      if (input.isContinued) return done(new Recoverable(new Unfinished()), undefined);
      input.hold(respond(code)).then((outcome) => done(outcome ?? null, undefined));
    },
    writer: textOf,
    completer: (line: string) => complete(line, Object.keys(server.commands)),
  });
  // A pipe is shown no prompt, not even the dots of a continued line.
  if (!terminal) return Object.assign(server, { displayPrompt() {} });
  sayAbove(Object.assign(server, { isBusy: () => input.isHeld }));
  await loadHistory(server);
  return server;
}

/** From Node.js 24 on, `historySize` cannot be set, and is an option of `setupHistory` instead. */
function loadHistory(server: REPLServer): Promise<unknown> {
  const filePath = join(homedir(), HISTORY_FILE);
  const takesPath = Reflect.set(server, 'historySize', HISTORY_LINES);
  const history = takesPath ? filePath : { filePath, size: HISTORY_LINES };
  return new Promise((resolve) => server.setupHistory(history as string, resolve));
}

export async function replCommand(version: string, flags: LiveFlags): Promise<void> {
  const terminal = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  fillScope();
  // Nothing that the user's timers and promises throw may end the set.
  process.on('uncaughtException', (error) => complain(failureText(error)));
  if (terminal) {
    console.log = console.warn = (...args: unknown[]) => say(format(...args));
    say(
      `wavegraph ${version}. Try live('a', saw(55).lpf(400).gain(0.3)), then hush(). help() lists everything.`,
    );
  }
  const input = new PacedInput();
  const server = await startServer(input, terminal);
  defineCommands(server, beginSet(flags));
  input.open();

  // On a terminal Ctrl-C is a key. As a signal it can only be one that just missed an evaluation.
  if (terminal) process.on('SIGINT', () => input.interrupt());
  await interruptibly(
    async (interrupted) => {
      interrupted.addEventListener('abort', () => server.close());
      await once(server, 'exit');
      sayAbove(undefined);
      await endSet();
      interrupted.throwIfAborted();
    },
    { signals: terminal ? ['SIGTERM', 'SIGHUP'] : undefined },
  );
}
