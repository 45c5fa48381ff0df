// The REPL's own dot commands.
import type { REPLServer } from 'node:repl';
import { BEATS_PER_BAR } from '../../nodes/patterns/time.js';
import { describeFailure } from '../terminal/failure.js';
import { columns, formatDuration, formatRate, printable } from '../format.js';
import type { LiveSet } from '../terminal/live-set.js';
import { complain, say } from '../terminal/say.js';

function record(set: LiveSet, words: string): void {
  const path = words.trim().replace(/^(['"])(.*)\1$/, '$2');
  if (path !== '' && path !== 'stop') set.record(path);
  else if (!set.endRecording()) say('Nothing is being recorded. To start: .record take.wav');
}

function status(set: LiveSet): void {
  const { names, bpm, beat, sampleRate } = set.mixer;
  const { muted, soloed, hasMaster } = set.mixer.status;
  const { output, load, underruns, take } = set.status;
  const bar = Math.floor(beat / BEATS_PER_BAR);
  const rows = [
    ['bar', `${bar}, beat ${Math.floor(beat % BEATS_PER_BAR) + 1} of ${BEATS_PER_BAR}`],
    ['slots', names.join(', ') || 'none'],
    ...(muted.length > 0 ? [['muted', muted.join(', ')]] : []),
    ...(soloed.length > 0 ? [['solo', soloed.join(', ')]] : []),
    ...(hasMaster ? [['master', 'has an effect']] : []),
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
  ['status', status, 'Show the bar, the slots, the load and the underruns'],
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
