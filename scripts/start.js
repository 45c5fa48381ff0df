// `npm start`: renders the demo with the command, and plays it where there is a sound device.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const render = [cli, 'render', 'docs/examples/demo.ts', 'demo.wav'];
const { status } = spawnSync(process.execPath, render, { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

const { play, readSound } = await import('../dist/index.js');
const player = play(readSound('demo.wav'));
let isHeard = false;
player.levels.subscribe(() => {
  if (!isHeard) console.log('Playing it. Ctrl-C stops.');
  isHeard = true;
});
await player.done.catch((error) => {
  if (error.name !== 'NoDeviceError') throw error;
  console.log('There is no sound device to play it on, so open demo.wav in any player.');
});
