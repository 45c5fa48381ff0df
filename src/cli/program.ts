// The command line. Each command is loaded only when it runs, which keeps start-up quick.
import { createRequire } from 'node:module';
import { Command, InvalidArgumentError, Option } from 'commander';
import { is, type Rule } from '../../graph/check/rules.js';
import { HIGHEST_SAMPLE_RATE, LOWEST_SAMPLE_RATE } from '../../graph/limits.js';

const INPUT = 'an audio file, or a patch: a .ts or .js module whose default export is a signal';

function numberOption(flags: string, description: string, rule: Rule<unknown>): Option {
  return new Option(flags, description).argParser((text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (rule.inRange(value as never)) return value;
    throw new InvalidArgumentError(`It must be ${rule.expected()}.`);
  });
}

/** A command that turns an input into samples. */
function sinkCommand(program: Command, name: string): Command {
  const wholeRate = is.integer({ min: LOWEST_SAMPLE_RATE, max: HIGHEST_SAMPLE_RATE, unit: 'Hz' });
  return program
    .command(name)
    .argument('<input>', INPUT)
    .addOption(numberOption('-d, --duration <seconds>', 'cut, or pad with silence', is.seconds))
    .addOption(
      numberOption('-r, --rate <hz>', "sample rate (default: the input's, or 48000)", wholeRate),
    )
    .addOption(numberOption('-s, --seed <n>', 'vary the randomness', is.integer()));
}

export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)('wavegraph/package.json');
  const program = new Command('wavegraph')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(`${text.replace('error:', 'wavegraph:').trim().replaceAll('\n', ' ')}\n`),
    });

  sinkCommand(program, 'render')
    .description('write a patch or an audio file to a WAV file')
    .argument('<output>', 'a WAV file, or - for standard output')
    .addOption(
      new Option('-f, --format <format>', 'sample format')
        .choices(['int16', 'int24', 'int32', 'float32'])
        .default('int16'),
    )
    .action(async (input, output, flags) =>
      (await import('./render.js')).renderCommand(input, output, flags),
    );

  sinkCommand(program, 'plot')
    .description('draw a waveform or a spectrogram')
    .argument('[picture]', 'a PNG file (default: draw in the terminal)')
    .option('--spectrogram', 'draw frequencies in place of the waveform')
    .action(async (input, picture, flags) =>
      (await import('./plot.js')).plotCommand(input, picture, flags),
    );

  program
    .command('info')
    .description('describe an audio file or a patch')
    .argument('<input>', INPUT)
    .option('--json', 'print JSON')
    .action(async (input, flags) => (await import('./info.js')).infoCommand(input, flags));

  program
    .command('repl')
    .description('code live at a prompt, which is also what no command starts')
    .action(async () => (await import('../repl/repl.js')).replCommand(version));

  return program;
}
