// What each node costs alone, on one channel, with its usual arguments.
import { convolve, decay, noise, render } from 'wavegraph';
import { CONTRACTS, withDefaults } from '../properties/contract-table.js';
import { figure, milliseconds, printTable } from './measure.js';
import { SAMPLE_RATE } from './peers/peer.js';

const SECONDS = 10;

async function cost(build) {
  const duration = Math.min(build().duration, SECONDS);
  const ms = await milliseconds(() => render(build(), { sampleRate: SAMPLE_RATE, duration }));
  return { duration, nanoseconds: (ms * 1e6) / (duration * SAMPLE_RATE) };
}

export async function nodes() {
  const input = noise(0.5).trim(0, SECONDS);
  const hall = render(noise(decay(0.3)), { duration: 3 });
  const builds = [
    ...Object.keys(CONTRACTS).map((name) => [name, () => withDefaults(name, input)]),
    ['convolve, 3 s response', () => convolve(input, hall)],
  ];
  const rows = [];
  for (const [name, build] of builds) {
    const { duration, nanoseconds } = await cost(build);
    const speed = 1e9 / SAMPLE_RATE / nanoseconds;
    rows.push([name, figure(nanoseconds), figure(speed, '×'), figure(duration, ' s')]);
  }
  printTable(
    'Each node alone, with the noise that feeds it and the buffer that it fills',
    ['Node', 'Nanoseconds a frame', 'Real time', 'Rendered'],
    rows,
  );
}
