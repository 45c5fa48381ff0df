// The conversion of one input.
import { statSync } from 'node:fs';
import { format as formatWords } from 'node:util';
import { reshape, warn, type Signal } from '../../../graph/index.js';
import { unlessBroken } from '../../files/metadata.js';
import { writeFile } from '../../files/writing/file.js';
import { loadWriter } from '../../files/writing/kinds.js';
import type { WriteOptions } from '../../files/writing/pump.js';
import { writeStream } from '../../files/writing/stream.js';
import { formatRate, formatRendition } from '../../format.js';
import { encode } from '../../sinks/encode.js';
import { renditionOf } from '../../sinks/sound.js';
import { describeInput, sinkOptionsOf, type InputInfo } from '../input.js';
import { Interruption } from '../../terminal/interruption.js';
import { describeFailure } from '../late-failure.js';
import type { Effect } from '../../terminal/patch/load.js';
import { depthOf, keptKind, tagsOf } from './keep.js';
import { STANDARD, type ConvertFlags, type Task } from './tasks.js';

/** Plain data, since it may come from another thread. */
export interface Outcome {
  /** What was written, in words. */
  readonly written?: string;
  readonly failure?: string;
  readonly warnings: readonly string[];
}

/** The effect comes first, then the duration, so that the loudness is that of what is written. */
async function shape(
  input: Signal,
  info: InputInfo & { readonly path: string },
  { duration, lufs }: ConvertFlags,
  effect?: Effect,
): Promise<Signal> {
  const cut = (s: Signal): Signal =>
    duration === undefined ? s : reshape('convert', s, { duration });
  // An effect such as fadeOut needs an end.
  const ending = input.duration === Infinity ? cut(input) : input;
  const sound = effect ? await effect(ending, info) : ending;
  if ((duration ?? sound.duration) === Infinity) {
    throw new RangeError('the sound is endless. Give --duration, or trim it');
  }
  if (lufs === undefined) return sound;
  const { normalizeLoudness } = await import('../../../nodes/loudness/normalize-loudness.js');
  return normalizeLoudness(cut(sound), lufs);
}

/** The file's own, whatever an effect mixes in. No sink takes the most extreme ones. */
function sampleRateOf(input: Signal, info: InputInfo): number | undefined {
  if (info.format === 'patch') return undefined;
  const { sampleRate } = renditionOf('convert', input, {});
  if (sampleRate !== info.sampleRate) {
    warn(
      `nothing can be written at ${formatRate(info.sampleRate)}: using ${formatRate(sampleRate)}`,
    );
  }
  return sampleRate;
}

async function convert(
  { input, output, kind }: Task,
  flags: ConvertFlags,
  effect: Effect | undefined,
  writing: WriteOptions,
): Promise<string> {
  const { force = false, bitrate } = flags;
  // This only spares the work. The write has its own check, which no other program can slip past.
  if (!force && output !== STANDARD && unlessBroken(() => statSync(output).isFile())) {
    throw new Error(`"${output}" exists already. Give --force to replace it`);
  }
  const { signal, info, file } = await describeInput(input);
  const writer = await loadWriter(kind ?? keptKind(info, output));
  const options = {
    ...sinkOptionsOf(flags),
    sampleRate: flags.rate ?? sampleRateOf(signal, info),
    ...depthOf(info, writer, flags),
    bitrate,
    threads: flags.threads,
    tags: tagsOf(info, file?.cover(), flags),
  };
  if (info.cues.length + info.loops.length > 0) warn('its cues and loops are not kept');

  const sound = await shape(signal, { ...info, path: input }, flags, effect);
  const encoded = await encode('convert', sound, writer, options);
  const { steps, frames } = encoded;
  const how = { ...writing, threads: flags.threads };
  if (output === STANDARD) await writeStream(process.stdout, steps, frames, how);
  else await writeFile(output, steps, frames, { ...how, overwrite: force });

  const depth = options.format ?? `int${options.bitDepth ?? 16}`;
  return `${formatRendition(encoded)}, ${encoded.bitrate ? `${encoded.bitrate} kbit/s` : depth}`;
}

/**
 * Throws only if it is interrupted. A thread converts one input at a time, so all the warnings that
 * come meanwhile are about this one.
 */
export async function convertFile(...args: Parameters<typeof convert>): Promise<Outcome> {
  const warnings = new Set<string>();
  const usualWarn = console.warn;
  console.warn = (...words) => warnings.add(formatWords(...words).replace(/^wavegraph: /, ''));
  try {
    return { written: await convert(...args), warnings: [...warnings] };
  } catch (error) {
    if (error instanceof Interruption) throw error;
    return { failure: await describeFailure(error), warnings: [...warnings] };
  } finally {
    console.warn = usualWarn;
  }
}
