import { readdirSync, readlinkSync } from 'node:fs';
import type { Format } from '../device.js';
import { loadMiniaudio } from '../miniaudio-addon.js';

/**
 * Opens miniaudio as the parent would, and looks at what that opened (Linux only). A real device
 * takes a socket to a sound server or a file of the sound driver. The silent stand-in takes
 * neither.
 */
export function reachesDevice({ sampleRate, channels }: Format): boolean {
  const addon = loadMiniaudio();
  if (!addon) return false;
  const before = openFiles();
  const handle = addon.open(sampleRate, channels, 32, 10, false);
  const opened = openFiles().filter((file) => !before.includes(file));
  addon.close(handle);
  return opened.some((file) => /^(socket:|\/dev\/(snd\/pcm|dsp))/.test(file));
}

function openFiles(): string[] {
  return readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`);
    } catch {
      // The listing's own descriptor is closed by now.
      return [];
    }
  });
}
