import { outputOf } from '../child-process.js';
import { endChild, firstReport, Report, startChild } from './child.js';
import type { Format } from './device.js';
import { hasPulseSink } from './pulse-sink.js';

const WINDOWS_OUTPUTS = String.raw`HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\MMDevices\Audio\Render`;

/**
 * Whether miniaudio would reach a real device. It never says so itself: with none, it plays to
 * nothing. Where the system cannot be asked, the answer is yes.
 */
export async function hasDevice(format: Format): Promise<boolean> {
  switch (process.platform) {
    case 'linux':
      return (await hasPulseSink()) || probeInChild(format);
    case 'darwin':
      return mayPrint(/coreaudio_device_output/, 'system_profiler', ['SPAudioDataType', '-json']);
    case 'win32':
      // The lowest digit of an endpoint's state is 1 when it is active.
      return mayPrint(/REG_DWORD\s+0x\w*1\b/, 'reg', [
        ...['query', WINDOWS_OUTPUTS],
        ...['/s', '/v', 'DeviceState', '/reg:64'],
      ]);
    default:
      return true;
  }
}

async function probeInChild(format: Format): Promise<boolean> {
  const child = startChild('probe', format);
  const report = await firstReport(child);
  await endChild(child);
  return report === Report.ready;
}

async function mayPrint(pattern: RegExp, program: string, args: string[]): Promise<boolean> {
  try {
    return pattern.test(await outputOf(program, args, { timeout: 3000, windowsHide: true }));
  } catch {
    return true;
  }
}
