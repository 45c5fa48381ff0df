// The child process that src/devices/child.ts starts, with the arguments JOB RATE CHANNELS.
import { writeSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { play } from '../devices/child-jobs/play.js';
import { reachesDevice } from '../devices/child-jobs/probe.js';
import { Report } from '../devices/child.js';

const [job, sampleRate, channels] = process.argv.slice(2);
const format = { sampleRate: Number(sampleRate), channels: Number(channels) };

function report(byte: number): void {
  writeSync(1, Uint8Array.of(byte));
}

/** An orderly exit would wait for a write that is blocked in native code, perhaps for ever. */
function die(): void {
  process.kill(process.pid, 'SIGKILL');
}

process.on('uncaughtException', die);
if (job === 'play') {
  // However the parent ends, our input closes. Reading well ahead shows that at once.
  const input = process.stdin.on('end', die).pipe(new PassThrough({ highWaterMark: 2 ** 20 }));
  await play(format, input, report);
} else if (reachesDevice(format)) {
  report(Report.ready);
}
die();
