import type { DeviceOptions } from '../../src/devices/index.js';

export interface Scenario extends Partial<DeviceOptions> {
  act: 'ramp' | 'tone' | 'stall' | 'closeInMidWrite' | 'endless' | 'abandon';
  frames?: number;
}

/** Never zero, different in every frame and channel, and finer than 16 or 24 bits can hold. */
export const ramp = (frame: number, channel: number) =>
  Math.fround(((frame + 1) / 30011) * (channel === 0 ? 1 : -0.7));
