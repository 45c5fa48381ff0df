// From the command line to a list of what is to be written where. It reads no audio.
import { basename, parse, sep } from 'node:path';
import { isFolder, namesIn } from '../../files/folders.js';
import { unlessBroken } from '../../files/metadata.js';
import { fileNameOf, pathOf } from '../../files/paths.js';
import { EXTENSIONS, kindOfName, type WritableKind } from '../../files/writing/kinds.js';
import type { SampleFormat } from '../../files/writing/samples.js';
import { isPatch, type SinkFlags } from '../input.js';

export interface ConvertFlags extends SinkFlags {
  readonly output?: string;
  readonly outDir?: string;
  readonly to?: WritableKind;
  readonly format?: SampleFormat;
  readonly bitrate?: number;
  readonly effect?: string;
  readonly lufs?: number;
  readonly tag?: readonly (readonly [name: string, text: string])[];
  readonly jobs?: number;
  readonly threads?: number;
  readonly force?: boolean;
}

/** The name of standard input, and of standard output. */
export const STANDARD = '-';

export interface Task {
  readonly input: string;
  readonly output: string;
  /** Without one, it is the input's. */
  readonly kind?: WritableKind;
}

/** A folder also holds covers, notes and patches, so there a recording is told by its name. */
const RECORDING_NAME =
  /^[^.].*\.(wav|wave|bwf|rf64|w64|aif[fc]?|flac|mp[234]|og[ga]|opus|m4[abv]|aac|ac3|caf|au|wv|ape|wma|webm|mk[av]|mov|avi|mpe?g)$/is;

/** Unlike `join`, this leaves a `link/..` for the system to follow. */
function inside(folder: string, name: string): string {
  return folder.endsWith('/') || folder.endsWith(sep) ? folder + name : folder + sep + name;
}

const namesFolder = (input: string): boolean => input !== STANDARD && isFolder(pathOf(input));

function recordingsIn(folder: string): string[] {
  const paths = namesIn('convert', pathOf(folder))
    .filter((name) => RECORDING_NAME.test(name))
    .map((name) => inside(pathOf(folder), name))
    .filter((path) => !isFolder(path));
  if (paths.length === 0) {
    throw new Error(`the folder "${folder}" has no file that is named like a recording`);
  }
  return paths;
}

function singleTask(inputs: readonly string[], output: string, to?: WritableKind): Task {
  const [input] = inputs;
  if (inputs.length > 1 || namesFolder(input)) {
    throw new Error('-o names one file. For several inputs or a folder, give --out-dir');
  }
  if (output === STANDARD) return { input, output, kind: to ?? 'wav' };
  const name = fileNameOf(output);
  const kind = kindOfName(name);
  if (kind && to && kind !== to) {
    throw new Error(`--to says ${to}, but "${name}" is named otherwise`);
  }
  if (!kind && !to && parse(name).ext) {
    throw new Error(
      `"${name}" is not of a kind that can be written. End it in ${EXTENSIONS}, or give --to`,
    );
  }
  return { input, output: name, kind: kind ?? to };
}

function taskInFolder(input: string, folder: string, to?: WritableKind): Task {
  if (input === STANDARD) throw new Error('standard input has no name to keep. Give -o');
  const kind = to ?? (unlessBroken(() => isPatch(input)) ? 'wav' : undefined);
  const path = pathOf(input);
  const name = kind ? `${parse(path).name}.${kind}` : basename(path);
  return { input, output: inside(folder, name), kind };
}

function refuseClashes(tasks: readonly Task[]): void {
  // The usual file systems of macOS and Windows take these as one name.
  const foldsNames = process.platform === 'darwin' || process.platform === 'win32';
  const inputs = new Map<string, string>();
  for (const { input, output } of tasks) {
    const key = foldsNames ? output.normalize().toLowerCase() : output;
    if (inputs.has(key)) {
      throw new Error(
        `"${inputs.get(key)}" and "${input}" would both become "${output}", so nothing was converted`,
      );
    }
    inputs.set(key, input);
  }
}

export function planTasks(inputs: readonly string[], { output, outDir, to }: ConvertFlags): Task[] {
  if (output) return [singleTask(inputs, output, to)];
  if (!outDir) throw new Error('convert needs -o FILE, or --out-dir DIR');
  const tasks = inputs
    .flatMap((input) => (namesFolder(input) ? recordingsIn(input) : [input]))
    .map((input) => taskInFolder(input, pathOf(outDir), to));
  refuseClashes(tasks);
  return tasks;
}
