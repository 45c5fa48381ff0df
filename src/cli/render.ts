import { Console } from 'node:console';
import { formatCount } from '../../graph/index.js';
import type { SampleFormat } from '../files/wav/samples.js';
import { save, saveToStream } from '../sinks/save.js';
import { renditionOf } from '../sinks/sound.js';
import { formatChannels, formatDuration, formatRate, printable } from './format.js';
import { openInput, sinkOptionsOf, type SinkFlags } from './input.js';
import { interruptibly } from './interruption.js';
import { ProgressBar } from './progress.js';

interface RenderFlags extends SinkFlags {
  readonly format: SampleFormat;
}

/** Keeps standard output for the audio: whatever we or the patch log goes to standard error. */
function reserveStandardOutput(): void {
  if (process.stdout.isTTY) {
    throw new Error('standard output is a terminal. Pipe it to a program, or name a file');
  }
  Object.assign(console, new Console(process.stderr));
}

function formatSpeed(audioSeconds: number, seconds: number): string {
  const speed = formatCount(Number((audioSeconds / seconds).toPrecision(2)));
  return `in ${formatDuration(seconds)}, ${speed}× real time`;
}

export async function renderCommand(
  input: string,
  output: string,
  flags: RenderFlags,
): Promise<void> {
  if (output === '-') reserveStandardOutput();
  const sound = await openInput(input);
  const { frames, sampleRate, channels } = renditionOf('render', sound, sinkOptionsOf(flags));
  if (frames === Infinity) {
    throw new RangeError(`the sound of "${input}" is endless. Give --duration, or trim it`);
  }

  const start = performance.now();
  const bar = new ProgressBar();
  const written = await interruptibly(async (signal) => {
    const onProgress = (fraction: number): void => bar.update(fraction);
    const options = { ...sinkOptionsOf(flags), format: flags.format, onProgress, signal };
    if (output !== '-') return save(sound, output, options);
    await saveToStream(sound, process.stdout, options);
    return 'standard output';
  }).finally(() => bar.clear());

  const duration = frames / sampleRate;
  const what = [
    formatDuration(duration),
    formatChannels(channels),
    formatRate(sampleRate),
    flags.format,
  ];
  const speed = formatSpeed(duration, (performance.now() - start) / 1000);
  console.log(printable(`Rendered ${input} to ${written} (${what.join(', ')}) ${speed}`));
}
