// A program for the tests: it plays one scenario from a worker thread, and prints events as JSON.
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { openDevice, type Device } from '../../src/devices/index.js';
import { now } from '../support/sound-server.js';
import { ramp, type Scenario } from './scenario.js';

function tell(event: string, details = {}) {
  writeSync(1, `${JSON.stringify({ event, time: now(), ...details })}\n`);
}

/** Writes in blocks of 128 frames. */
async function write(
  device: Device,
  frames: number,
  at: (frame: number, channel: number) => number,
) {
  const { channels } = device;
  const blockFrames = 128;
  const block = new Float32Array(blockFrames * channels);
  for (let start = 0; start < frames; start += blockFrames) {
    const length = Math.min(blockFrames, frames - start) * channels;
    for (let i = 0; i < length; i++) block[i] = at(start + Math.floor(i / channels), i % channels);
    await device.write(block.subarray(0, length));
  }
}

const acts: Record<Scenario['act'], (device: Device, scenario: Scenario) => Promise<void>> = {
  async ramp(device, { frames = 0 }) {
    await write(device, frames, ramp);
    await device.drain();
  },

  /** A quarter of a second of 500 Hz, in the last channel alone. */
  async tone(device) {
    const { sampleRate, channels } = device;
    const samples = new Float32Array((sampleRate / 4) * channels);
    for (let frame = 0; frame < sampleRate / 4; frame++) {
      samples[(frame + 1) * channels - 1] =
        0.5 * Math.sin((2 * Math.PI * 500 * frame) / sampleRate);
    }
    await device.write(samples);
    await device.drain();
  },

  async stall(device) {
    await write(device, 0.6 * device.sampleRate, () => 0.25);
    tell('stalling', { underruns: device.underruns });
    await sleep(device.backend === 'speaker' ? 900 : 200);
    await write(device, 0.1 * device.sampleRate, () => 0.25);
  },

  async closeInMidWrite(device) {
    const writing = device.write(
      new Float32Array(60 * device.sampleRate * device.channels).fill(0.25),
    );
    await sleep(400);
    await Promise.all([device.close(), device.close(), writing]);
  },

  async endless(device) {
    await write(device, Infinity, () => 0.25);
  },

  async abandon(device) {
    await write(device, 1000, () => 0.25);
  },
};

if (isMainThread) {
  const scenario: Scenario = JSON.parse(process.argv[2]);
  const worker = new Worker(new URL(import.meta.url), { workerData: scenario });
  process.on('SIGUSR2', () => worker.terminate());
  process.on('SIGHUP', () => process.exit());
} else {
  const scenario: Scenario = workerData;
  try {
    const device = await openDevice({ sampleRate: 48000, channels: 2, ...scenario });
    tell('opened', { backend: device.backend });
    await acts[scenario.act](device, scenario);
    if (scenario.act !== 'abandon') await device.close();
    tell('finished', { underruns: device.underruns });
  } catch (error) {
    tell('failed', { name: (error as Error).name, message: (error as Error).message });
  }
}
