const REMEDIES: Partial<Record<string, string>> = {
  linux: 'Start PipeWire or PulseAudio, or connect a sound card and join the "audio" group',
  darwin: 'Choose an output in System Settings > Sound',
  win32: 'Choose an output in Settings > System > Sound',
};

/** Nothing can be played. Between threads only the `name` and `message` tell this class. */
export class NoDeviceError extends Error {
  override readonly name = 'NoDeviceError';

  constructor(
    problem = 'No sound device was found',
    remedy = REMEDIES[process.platform] ?? 'Connect a sound card',
  ) {
    super(`${problem}. ${remedy}, or write a file with save() instead.`);
  }
}
