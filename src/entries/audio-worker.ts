// The audio thread: it takes blocks from an engine, and writes them to a device.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { createChannels } from '../../graph/index.js';
import { AudioEngine, warmUp, type Command } from '../../graph/runtime.js';
import '../../nodes/index.js';
import { warmUpShifter } from '../../nodes/spectral/pitch-shifter.js';
import { LastingDevice, openDevice, silentDevice, type Device } from '../devices/index.js';
import { hearInputs, warmUpInput } from '../devices/input/deliveries.js';
import { askForPriority } from '../devices/priority.js';
import type { WorkerReport, WorkerSetup } from '../live/worker-thread.js';

const BLOCK_SECONDS = 0.005;
/** How much of the load's running mean each block replaces. It remembers about half a second. */
const LOAD_SMOOTHING = 0.01;

/** A device that will be looked for again is given up soon, since the set stands still meanwhile. */
const LASTING_PATIENCE_SECONDS = 0.5;

const port = parentPort!;
const { setup, backend, mayBeSilent, output, inputChanges } = workerData as WorkerSetup;
const { sampleRate, channels, channelMask } = setup;
const say = (report: WorkerReport): void => port.postMessage(report);
let device: Device | undefined;
let load = 0;

const engine = new AudioEngine(setup, (report) => {
  if (report.type === 'progress') {
    say({ type: 'device', leadFrames: device!.leadFrames, underruns: device!.underruns, load });
  }
  say(report);
});

async function open(): Promise<Device> {
  if (backend === 'silent') return silentDevice({ sampleRate, channels });
  // A mixer, which never waits, plays long sets and swaps edits in on this thread. It needs more room.
  const sparePeriods = setup.isMixer ? 1 : 0;
  const options = { sampleRate, channels, channelMask, backend, sparePeriods, choice: output };
  if (!mayBeSilent) return openDevice(options);
  return LastingDevice.open(
    options,
    () => openDevice({ ...options, patienceSeconds: LASTING_PATIENCE_SECONDS }),
    (reason) => say({ type: 'absence', reason }),
  );
}

async function playTo(device: Device): Promise<void> {
  const frames = Math.round(BLOCK_SECONDS * sampleRate);
  const block = createChannels(channels, frames);
  const interleaved = new Float32Array(frames * channels);
  while (!engine.isOver) {
    const began = performance.now();
    engine.render(frames, block);
    load += LOAD_SMOOTHING * ((performance.now() - began) / (1000 * BLOCK_SECONDS) - load);
    for (let channel = 0; channel < channels; channel++) {
      for (let frame = 0; frame < frames; frame++) {
        interleaved[frame * channels + channel] = block[channel][frame];
      }
    }
    await device.write(interleaved);
  }
  await device.drain();
}

/** The commands up to the one that starts the engine, or calls it off. */
function opening(): Promise<Command[]> {
  const commands: Command[] = [];
  return new Promise((resolve) => {
    port.on('message', function collect(command: Command) {
      commands.push(command);
      if (command.type !== 'start' && command.type !== 'stop') return;
      port.off('message', collect);
      resolve(commands);
    });
  });
}

port.on('message', (command: Command) => {
  engine.receive(command);
  // This backend holds half a second, so a fade would come far too late.
  if (command.type === 'stop' && device?.backend === 'speaker') void device.close();
});

hearInputs(inputChanges, engine, setup);
askForPriority();
let failure: Error | undefined;
try {
  const warm = opening().then((commands) => {
    warmUp(setup, commands);
    if (!setup.isMixer) return;
    warmUpInput(sampleRate);
    warmUpShifter(sampleRate);
  });
  [device] = await Promise.all([open(), warm]);
  // What was sent just after the start, such as a tap or a first turn of a knob, comes in first.
  await nextTurn();
  await playTo(device);
} catch (error) {
  failure = error as Error;
}
await device?.close();
say({ type: 'ended', failure: failure && { name: failure.name, message: failure.message } });
port.close();
