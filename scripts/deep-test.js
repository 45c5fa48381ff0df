// Runs the properties round after round, each with a fresh seed, until one fails or time is up.
//   npm run test:deep -- [minutes] [vitest arguments]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';

/** Each property tries this many times its usual number of cases in a round. */
const DEPTH = process.env.WAVEGRAPH_DEPTH ?? '10';

const [given = '5', ...vitestArguments] = process.argv.slice(2);
const minutes = Number(given);
if (!(minutes >= 0)) {
  console.error(`test:deep: the first argument must be a number of minutes, not "${given}"`);
  process.exit(2);
}

const root = fileURLToPath(new URL('..', import.meta.url));
const vitest = [
  `${root}node_modules/vitest/vitest.mjs`,
  'run',
  'test/properties',
  '--testTimeout=0',
  '--reporter=dot',
];
const start = performance.now();
const elapsed = () => (performance.now() - start) / 60_000;

let rounds = 0;
do {
  const seed = String(randomInt(2 ** 30));
  console.log(`Round ${++rounds}, seed ${seed}`);
  const { status } = spawnSync(process.execPath, [...vitest, ...vitestArguments], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, WAVEGRAPH_DEPTH: DEPTH, WAVEGRAPH_SEED: seed },
  });
  if (status !== 0) {
    const settings = `WAVEGRAPH_DEPTH=${DEPTH} WAVEGRAPH_SEED=${seed}`;
    console.error(
      `Round ${rounds} failed. Repeat it with\n  ${settings} npx vitest run test/properties --testTimeout=0`,
    );
    process.exit(1);
  }
} while (elapsed() < minutes);
console.log(`Nothing failed in ${elapsed().toFixed(1)} minutes. Rounds: ${rounds}.`);
