// Asks PulseAudio, or PipeWire in its place, what devices it has.
import { outputOf } from '../child-process.js';
import { findNamed } from '../ports/names.js';

export interface PulseDevice {
  /** What the server calls it, such as `alsa_input.usb-Blue_Yeti-00.analog-stereo`. */
  readonly id: string;
  /** What people call it, and then its `id`, which tells two of one kind apart. */
  readonly name: string;
}

/** A server that is stuck never answers. */
const PATIENCE_MILLISECONDS = 5000;

/** In which its tools speak English. */
export function pulseEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, LC_ALL: 'C.UTF-8', LANGUAGE: 'C' };
}

/** Gives nothing where there is no server, or no `pactl` to ask it with. */
export async function listPulse(kind: 'sources' | 'sinks'): Promise<PulseDevice[] | undefined> {
  if (process.platform === 'darwin' || process.platform === 'win32') return undefined;
  try {
    const options = { env: pulseEnvironment(), timeout: PATIENCE_MILLISECONDS };
    const stdout = await outputOf('pactl', ['list', kind], options);
    return Array.from(stdout.matchAll(/^\tName: (.*)\n\tDescription: (.*)$/gm), ([, id, text]) => ({
      id,
      name: `${text} (${id})`,
    }));
  } catch {
    return undefined;
  }
}

/** Each output has a monitor among the inputs, with its name. Those are the last to be chosen. */
export function findPulse(devices: readonly PulseDevice[], part: string): PulseDevice | undefined {
  const real = devices.filter(({ id }) => !id.endsWith('.monitor'));
  return (
    devices.find(({ id, name }) => id === part || name === `${part} (${id})`) ??
    findNamed(real, part) ??
    findNamed(devices, part)
  );
}

export const PULSE_REMEDY =
  'Start PipeWire or PulseAudio and install its tools, pactl and parec (the package pulseaudio-utils)';
