// The REPL's own dot commands.
import type { REPLServer } from 'node:repl';
import { describeFailure } from '../cli/failure.js';
import { columns, formatDuration, formatRate, printable } from '../format.js';
import type { LiveSet } from '../cli/live-set.js';
import { complain, say } from '../cli/say.js';

function record(set: LiveSet, words: string): void {
  const path = words.trim().replace(/^(['"])(.*)\1$/, '$2');
  if (path !== '' && path !== 'stop') set.record(path);
  else if (!set.endRecording()) say('Nothing is being recorded. To start: .record take.wav');
}

function status(set: LiveSet): void {
  const { names, bpm, sampleRate } = set.mixer;
  const { output, load, underruns, take } = set.status;
  const rows = [
    ['slots', names.join(', ') || 'none'],
    ['tempo', `${bpm} bpm`],
    ['output', `${output}, at ${formatRate(sampleRate)}`],
    ['load', `${(100 * load).toFixed(1)}%`],
    ['underruns', String(underruns)],
    ...(take ? [['recording', `${take.name} (${formatDuration(take.seconds)})`]] : []),
  ];
  say(columns(rows).map(printable).join('\n'));
}

const COMMANDS = [
  ['record', record, 'Save what is heard to a WAV file. With no name, stop'],
  ['status', status, 'Show the slots, the load and the underruns'],
] as const;

export function defineCommands(server: REPLServer, set: LiveSet): void {
  for (const [name, run, help] of COMMANDS) {
    server.defineCommand(name, {
      help,
      action(words) {
        try {
          run(set, words);
        } catch (error) {
          complain(describeFailure(error));
        }
        server.displayPrompt();
      },
    });
  }
}
