// The command line. Each command is loaded only when it runs, which keeps start-up quick.
import { Command, InvalidArgumentError, Option } from 'commander';
import { HIGHEST_SAMPLE_RATE, is, LOWEST_SAMPLE_RATE, type Rule } from '../../graph/index.js';
import { BACKENDS } from '../devices/device.js';
import { isBitrate, WRITABLE_KINDS } from '../files/writing/kinds.js';
import { installed } from '../installed.js';
import type { LiveFlags } from '../terminal/live-set.js';

const INPUT = 'an audio file, or a patch: a .ts or .js module whose default export is a signal';

function numberOption(flags: string, description: string, rule: Rule<unknown>): Option {
  return new Option(flags, description).argParser((text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (rule.inRange(value as never)) return value;
    throw new InvalidArgumentError(`It must be ${rule.expected()}.`);
  });
}

function formatOption(description: string): Option {
  const choices = ['int16', 'int24', 'int32', 'float32'];
  return new Option('-f, --format <format>', description).choices(choices);
}

function addTag(text: string, before: string[][] = []): string[][] {
  const split = text.indexOf('=');
  if (split < 1) throw new InvalidArgumentError('It must be like title=Intro.');
  return [...before, [text.slice(0, split), text.slice(split + 1)]];
}

function parseKind(text: string): string {
  const kind = WRITABLE_KINDS.find((each) => each === text.toLowerCase().replace(/^\./, ''));
  if (kind) return kind;
  throw new InvalidArgumentError(`It must be one of ${WRITABLE_KINDS.join(', ')}.`);
}

function convertOptions(): Option[] {
  return [
    new Option('-o, --output <file>', 'the one output, or - for standard output').conflicts(
      'outDir',
    ),
    new Option('--out-dir <folder>', 'where the outputs go, under the names of the inputs'),
    new Option('--to <extension>', `${WRITABLE_KINDS.join(', ')} (default: the input's)`).argParser(
      parseKind,
    ),
    new Option('--effect <patch>', 'a module whose default export is (signal, info) => signal'),
    numberOption(
      '--lufs <n>',
      'bring each sound to this loudness',
      is.number({ above: -70, max: 0, unit: 'LUFS' }),
    ),
    numberOption('--bitrate <kbps>', 'for MP3, Vorbis and Opus (default: 192, 160, 96)', isBitrate),
    formatOption("sample format, for WAV and FLAC (default: the input's)"),
    new Option('--tag <name=text>', 'set a tag, or with no text remove it').argParser(addTag),
    numberOption(
      '-j, --jobs <n>',
      'files at a time (default: one for each core, up to 8)',
      is.integer({ min: 1, max: 256 }),
    ),
    new Option('--force', 'replace files that exist'),
  ];
}

/** The options that several commands take. */
function sharedOptions(): Record<
  'duration' | 'rate' | 'seed' | 'volume' | 'backend' | 'device' | 'bpm' | 'threads',
  Option
> {
  const wholeRate = is.integer({ min: LOWEST_SAMPLE_RATE, max: HIGHEST_SAMPLE_RATE, unit: 'Hz' });
  return {
    duration: numberOption('-d, --duration <seconds>', 'cut, or pad with silence', is.seconds),
    rate: numberOption(
      '-r, --rate <hz>',
      "sample rate (default: the input's, or 48000)",
      wholeRate,
    ),
    seed: numberOption('-s, --seed <n>', 'vary the randomness', is.integer()),
    volume: numberOption(
      '-v, --volume <gain>',
      'a linear gain (default: 1)',
      is.number({ min: 0 }),
    ),
    backend: new Option('--backend <name>', 'the package that reaches the device').choices(
      BACKENDS,
    ),
    device: new Option('--device <name>', 'a part of the name of an audio output'),
    bpm: numberOption('--bpm <tempo>', "beats a minute (default: the patch's, or 120)", is.bpm),
    threads: numberOption(
      '--threads <n>',
      'the most threads that compute a sound (default: as many as help)',
      is.integer({ min: 1 }),
    ),
  };
}

export type ReplCommand = (version: string, flags: LiveFlags) => Promise<void>;

export function createProgram(repl: ReplCommand): Command {
  const { version, description } = installed()('wavegraph/package.json');
  const program = new Command('wavegraph')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(`${text.replace('error:', 'wavegraph:').trim().replaceAll('\n', ' ')}\n`),
    });

  const { duration, rate, seed, volume, backend, device, bpm, threads } = sharedOptions();
  const command = (name: string, text: string, options: Option[]): Command =>
    options.reduce(
      (each, option) => each.addOption(option),
      program.command(name).description(text),
    );

  const format = formatOption('sample format').default('int16');
  command('render', 'write a patch or an audio file to a WAV file', [
    duration,
    rate,
    format,
    seed,
    bpm,
    threads,
  ])
    .argument('<input>', INPUT)
    .argument('<output>', 'a WAV file, or - for standard output')
    .action(async (input, output, flags) =>
      (await import('./render.js')).renderCommand(input, output, flags),
    );

  command('convert', 'write audio files or patches as WAV, FLAC, MP3, Vorbis or Opus', [
    ...convertOptions(),
    duration,
    rate,
    seed,
    bpm,
    threads,
  ])
    .argument('<input...>', 'audio files, folders of them, patches, or - for standard input')
    .action(async (inputs, flags) =>
      (await import('./convert/command.js')).convertCommand(inputs, flags),
    );

  command('play', 'play a patch or an audio file', [
    duration,
    rate,
    seed,
    bpm,
    volume,
    backend,
    device,
  ])
    .argument('<input>', INPUT)
    .action(async (input, flags) => (await import('./play.js')).playCommand(input, flags));

  const swapOptions = [
    numberOption('--fade <seconds>', 'crossfade for what has changed (default: 0.02)', is.seconds),
    numberOption('-q, --quantize <beats>', 'swap on a multiple of this', is.number({ min: 0 })),
  ];
  command('watch', 'play a patch, and swap it in on each save', [
    rate,
    volume,
    backend,
    device,
    bpm,
    ...swapOptions,
  ])
    .argument('<patch>', 'a .ts or .js module whose default export is a signal')
    .action(async (patch, flags) => (await import('./watch.js')).watchCommand(patch, flags));

  command('plot', 'draw a waveform or a spectrogram', [duration, rate, seed, bpm])
    .argument('<input>', INPUT)
    .argument('[picture]', 'a PNG file (default: draw in the terminal)')
    .option('--spectrogram', 'draw frequencies in place of the waveform')
    .action(async (input, picture, flags) =>
      (await import('./plot.js')).plotCommand(input, picture, flags),
    );

  command('info', 'describe an audio file or a patch', [
    new Option('--json', 'print JSON'),
    new Option('--loudness', 'measure its loudness, loudness range and true peak'),
  ])
    .argument('<input>', INPUT)
    .action(async (input, flags) => (await import('./info.js')).infoCommand(input, flags));

  command('devices', 'list the audio and MIDI ports', [new Option('--json', 'print JSON')]).action(
    async (flags) => (await import('./devices.js')).devicesCommand(flags),
  );

  command('repl', 'code live at a prompt (the default)', [
    rate,
    volume,
    backend,
    device,
    bpm,
  ]).action((flags) => repl(version, flags));

  return program;
}
