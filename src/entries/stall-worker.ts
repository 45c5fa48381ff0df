// The thread that answers Ctrl-C while the main thread is stuck. src/live/stall-guard.ts starts it.
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import type { StallSetup } from '../live/stall-guard.js';

const { pulse, stallMilliseconds } = workerData as StallSetup;

for (;;) {
  const beat = Atomics.load(pulse, 0);
  const nextBeat = (milliseconds = Infinity): string => Atomics.wait(pulse, 0, beat, milliseconds);
  if (nextBeat(beat === 0 ? Infinity : stallMilliseconds) !== 'timed-out') continue;
  try {
    // This option is the only way for a worker to hear a signal.
    runInNewContext('nextBeat()', { nextBeat }, { breakOnSigint: true });
  } catch {
    process.kill(process.pid, 'SIGINT');
    nextBeat();
  }
  parentPort!.postMessage('resumed');
}
