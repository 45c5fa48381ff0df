import {
  check,
  checkOptions,
  defineBlock,
  is,
  named,
  splitChannels,
  toFrames,
  warn,
  type BlockContext,
  type Signal,
} from '../../graph/index.js';
import { gain } from '../arithmetic/multiply.js';
import { checkEnds, THRESHOLD_DB } from '../common/rules.js';
import { limiter } from '../dynamics/limiter.js';
import { gainToReach, integratedLoudness, readMeter, type Reading } from './measure.js';
import { powerAndPeakOf, powerOf } from './meter.js';

export interface NormalizeLoudnessOptions {
  /** The ceiling, in dBTP. `Infinity` is none. Default −1. */
  truePeak?: number;
}

const TARGET = is.number({ above: -70, max: 0, unit: 'LUFS' });
const OPTIONS = {
  truePeak: is.number({ min: THRESHOLD_DB.min, endless: true, unit: 'dBTP' }).or(-1),
};

const TOLERANCE_LU = 0.02;
const MOST_TRIALS = 12;
/** Once a dB more into the limiter brings fewer LU than this, the sound is as loud as it gets. */
const LEAST_SLOPE = 0.02;
const LARGEST_STEP_DB = 12;

/** A level for the limiter that no sound reaches. */
const NO_CEILING = 1e30;

const gainOf = (db: number): number => 10 ** (db / 20);

interface Goal {
  readonly lufs: number;
  readonly truePeak: number;
  readonly seconds: number;
}

/** A block node cannot hand a number to its input, so it is set here while that input is pulled. */
let gainOnTrial = 1;

const trialGain = defineBlock<object>('trialGain', {
  seekable: true,
  create: () => ({ process: (frames, [output]) => void output.fill(gainOnTrial, 0, frames) }),
});

function withTrialGain(db: number, read: () => Reading): Reading {
  const outer = gainOnTrial;
  gainOnTrial = gainOf(db);
  try {
    return read();
  } finally {
    gainOnTrial = outer;
  }
}

/** Limiting takes loudness away. This finds the gain that makes up for it, by the secant method. */
function gainIntoLimiter(goal: Goal, leastDb: number, loudnessAt: (db: number) => number): number {
  let db = leastDb;
  let reached = loudnessAt(db);
  let slope = 1;
  for (let trial = 1; Math.abs(goal.lufs - reached) > TOLERANCE_LU; trial++) {
    if (trial === MOST_TRIALS || !(slope > LEAST_SLOPE)) {
      warn(
        `normalizeLoudness: under a true peak of ${goal.truePeak} dBTP this sound reaches ` +
          `${reached.toFixed(1)} LUFS, not ${goal.lufs}`,
      );
      break;
    }
    const step = Math.min((goal.lufs - reached) / slope, LARGEST_STEP_DB);
    const before = reached;
    db += step;
    reached = loudnessAt(db);
    // The gates make small jumps, which say nothing of the slope over a small step.
    slope = Math.max((reached - before) / step, Math.abs(step) < 1 ? slope / 2 : 0);
  }
  return db;
}

/** The gain, and the limiter's level. The inputs are meters: of the sound, and of a trial. */
function settle(goal: Goal, { open, sampleRate }: BlockContext): [number, number] {
  const read = (input: number): Reading =>
    readMeter(open(input), toFrames(goal.seconds, sampleRate), sampleRate);
  const plain = read(0);
  const plainDb = gainToReach(plain, goal.lufs);
  const leastDb = Number.isFinite(plainDb) ? plainDb : 0;
  const ceiling = gainOf(goal.truePeak);
  if (plain.peak * gainOf(leastDb) <= ceiling) return [gainOf(leastDb), NO_CEILING];
  if (!Number.isFinite(plainDb)) return [1, ceiling];
  const loudnessAt = (db: number): number => integratedLoudness(withTrialGain(db, () => read(1)));
  return [gainOf(gainIntoLimiter(goal, leastDb, loudnessAt)), ceiling];
}

/** What `settle` finds, as two constant channels. */
const settled = defineBlock<Goal>('normalizeLoudness', {
  seekable: true,
  create(goal, context) {
    const values = context.once(() => settle(goal, context));
    return {
      process(frames, outputs) {
        outputs.forEach((output, channel) => output.fill(values[channel], 0, frames));
      },
    };
  },
});

/**
 * The signal at an integrated loudness, as `loudness` measures it. Where one gain for the whole
 * keeps its true peak under the ceiling, that is all. Otherwise a true-peak `limiter` takes the
 * peaks down, and the gain makes up for it, to within 0.02 LU. If the ceiling leaves no room for
 * that loudness, a warning gives the one that was reached. Silence stays silent.
 *
 * The signal must have an end. It is computed once to be measured, a few times more if it needs
 * limiting, and once to be heard. None of it is kept in memory.
 *
 * @param lufs Above −70, and at most 0. Default −16, which is usual for podcasts. Broadcasts have −23.
 * @example
 * pluck(220).normalizeLoudness(-14, { truePeak: -2 });
 */
export function normalizeLoudness(
  s: Signal,
  lufs = -16,
  options?: NormalizeLoudnessOptions,
): Signal {
  const name = 'normalizeLoudness';
  check(name, { s, lufs }, { s: is.signal, lufs: TARGET });
  const { truePeak } = checkOptions(name, options, OPTIONS);
  checkEnds(name, s);
  return named(name, () => {
    const mastered = (amount: Signal, level: Signal | number): Signal =>
      limiter(gain(s, amount), level, { truePeak: true });
    const constant = { name, duration: Infinity, channels: 1 };
    const trial = mastered(trialGain({}, constant), Math.min(gainOf(truePeak), NO_CEILING));
    const [amount, level] = splitChannels(
      settled(
        { lufs, truePeak, seconds: s.duration },
        {
          ...constant,
          channels: 2,
          inputs: [powerAndPeakOf(s, { withEdges: true }), powerOf(trial)],
        },
      ),
    );
    return mastered(amount, level);
  });
}
