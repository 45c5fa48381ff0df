// What the audio thread's host and a player say to each other, beyond what the performer says.
import type { Report, Performance } from '../../graph/live/performer.js';
import type { Link } from './conductor.js';

/** How the device is doing. It comes just before each report of progress. */
export interface DeviceState {
  readonly type: 'device';
  /** How many computed frames are yet to be heard. */
  readonly leadFrames: number;
  readonly underruns: number;
  /** The share of real time that computing has lately taken. */
  readonly load: number;
}

export type HostReport = Report | DeviceState;

export interface AudioThread extends Link {
  /** Settles once the thread has played its last frame or failed, and let go of the device. */
  readonly ended: Promise<void>;
}

/** Starts a thread that runs a `Performer`. */
export type StartThread = (
  performance: Performance,
  hear: (report: HostReport) => void,
) => AudioThread;
