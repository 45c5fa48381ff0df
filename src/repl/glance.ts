// What a signal prints as: one line, or a small grid for a pattern.
import { inputSignals, walk, BLOCK_FRAMES, Signal, TRAIT } from '../../graph/index.js';
import { Pattern } from '../../nodes/patterns/pattern.js';
import { formatChannels, formatDuration, messageOf } from '../format.js';
import { rollOf } from '../plot/roll.js';
import { rollGrid } from '../plot/roll-text.js';
import { sketch } from '../plot/terminal.js';
import { blocksOf, renditionOf } from '../sinks/sound.js';

/** A sound of up to `WHOLE_SECONDS` is sketched whole, and of a longer one the opening. */
const [WHOLE_SECONDS, OPENING_SECONDS] = [30, 4];
/** The sketch stops here, however far it has come. A person takes this for no wait at all. */
const BUDGET_MILLISECONDS = 100;
/** Planning more would use the budget up before the first frame. */
const MOST_NODES = 10_000;
/** The most bars of a pattern that are shown. */
const GRID_BARS = 4;

/** Whether much is computed before the first frame, as in `normalize` or a late `trim`. */
function startsSlowly({ node }: Signal): boolean {
  if (node.kind === 'block') {
    return ['peak', 'reverse'].includes(node.type) && node.inputs[0].duration > WHOLE_SECONDS;
  }
  return (
    node.kind === 'score' &&
    node.events.some(({ time, signal }) => time < -WHOLE_SECONDS && signal.name !== 'readSound')
  );
}

function startsAtOnce(root: Signal): boolean {
  const seen = new Set<Signal>();
  let isQuick = true;
  const enter = (signal: Signal): readonly Signal[] | undefined => {
    if (!isQuick || seen.has(signal)) return undefined;
    isQuick = seen.add(signal).size <= MOST_NODES && !startsSlowly(signal);
    return inputSignals(signal);
  };
  walk([root], enter, () => {});
  return isQuick;
}

/** The size of the loudest channel at each frame, as far as the budget allows. */
function measure(signal: Signal): { sizes: Float32Array; seconds: number; isWhole: boolean } {
  const duration = signal.duration <= WHOLE_SECONDS ? signal.duration : OPENING_SECONDS;
  const rendition = renditionOf('sketch', signal, { duration });
  const sizes = new Float32Array(rendition.frames);
  let [done, deadline] = [0, Infinity];
  for (const block of blocksOf(rendition, BLOCK_FRAMES)) {
    for (const samples of block) {
      for (let frame = 0; frame < samples.length; frame++) {
        const size = Math.abs(samples[frame]);
        if (size > sizes[done + frame]) sizes[done + frame] = size;
      }
    }
    done += block[0].length;
    // The first block also pays for compiling.
    deadline = Math.min(deadline, performance.now() + BUDGET_MILLISECONDS);
    if (performance.now() > deadline) break;
  }
  const isWhole = done === sizes.length && duration === signal.duration;
  return { sizes: sizes.subarray(0, done), seconds: done / rendition.sampleRate, isWhole };
}

/** Such as `Signal(2 s, stereo)`. It computes nothing. */
export function label(signal: Signal): string {
  if (signal instanceof Pattern) return `Pattern(${signal.name})`;
  return `Signal(${formatDuration(signal.duration)}, ${formatChannels(signal.channels)})`;
}

/** A pattern that cannot be played yet is still shown, with the reason. */
function glanceAtPattern(pattern: Pattern): string {
  const grid = rollGrid(rollOf(pattern, GRID_BARS, 0), process.stdout.columns || 80);
  try {
    pattern.checkPlayable();
    return `${label(pattern)}\n${grid}`;
  } catch (error) {
    return `${label(pattern)}\n${grid}\nIt cannot be played yet. ${messageOf(error)}`;
  }
}

/** The label, then a sketch of the level over time and the peak. */
export function glance(signal: Signal): string {
  if (signal instanceof Pattern) return glanceAtPattern(signal);
  if (signal.traits & TRAIT.present) return `${label(signal)} live input: live plays it`;
  if (!startsAtOnce(signal)) return `${label(signal)} too slow to sketch: use plot`;
  const { sizes, seconds, isWhole } = measure(signal);
  if (sizes.length === 0) return label(signal);
  const peak = sizes.reduce((most, size) => Math.max(most, size));
  const level = peak === 0 ? 'silent' : `peak ${Number(peak.toPrecision(2))}`;
  const part = isWhole ? '' : ` in the first ${formatDuration(seconds)}`;
  return `${label(signal)} ${sketch(sizes, 24)} ${level}${part}`;
}
