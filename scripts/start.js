// `npm start`: renders the demo with the command, and plays it where there is a sound device.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const render = [cli, 'render', 'docs/examples/demo.ts', 'demo.wav'];
const { status } = spawnSync(process.execPath, render, { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
