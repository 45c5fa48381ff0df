// What each node costs alone, on one channel, with its usual arguments.
import { convolve, decay, loop, noise, render } from 'wavegraph';
import { CONTRACTS, withDefaults } from '../properties/contract-table.js';
import { figure, nanosecondsPerFrame, printTable } from './measure.js';
import { SAMPLE_RATE } from './peers/peer.js';

/** A short sound is played again and again, so that the work lasts for the whole render. */
const lasting = (signal) => (signal.duration < 10 ? loop(signal.gain(1)) : signal);

export async function nodes() {
  const input = noise(0.5).trim(0, 10);
  const hall = render(noise(decay(0.3)), { duration: 3 });
  const builds = [
    ...Object.keys(CONTRACTS).map((name) => [name, () => withDefaults(name, input)]),
    ['convolve, 3 s response', () => convolve(input, hall)],
  ];
  const rows = [];
  for (const [name, build] of builds) {
    const nanoseconds = await nanosecondsPerFrame(() => lasting(build()));
    rows.push([name, figure(nanoseconds), figure(1e9 / SAMPLE_RATE / nanoseconds, '×')]);
  }
  printTable(
    'Each node alone, with the noise that feeds it and the buffer that it fills',
    ['Node', 'Nanoseconds a frame', 'Real time'],
    rows,
  );
}
