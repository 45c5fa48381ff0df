// The inputs that break DSP: impulses, steps, DC, Nyquist, silence, and extremes of level and
// length.
import fc from 'fast-check';
import { checkOptions, DEFAULT_SAMPLE_RATE, is, toFrames, type Signal } from '../../graph/index.js';
import { rounded, signalFrom } from './code.js';
import { mostly } from './settings.js';

export interface InputOptions {
  /** Default 1. */
  channels?: number;
  /** The largest sample. The default of 1,000 is 60 dB over full scale. */
  maxLevel?: number;
  /** In seconds. Default 0.1. */
  maxDuration?: number;
}

export const INPUT_OPTIONS = {
  channels: is.channels.or(1),
  maxLevel: is.number({ above: 0, max: 1e30 }).or(1000),
  maxDuration: is.number({ above: 0, max: 60, unit: 'seconds' }).or(0.1),
};

/** One channel of an input. `where` runs from 0 to 1, and places an edge or picks a frequency. */
interface Wave {
  readonly shape: keyof typeof SHAPES;
  readonly level: number;
  readonly where: number;
}

interface Extent {
  readonly frames: number;
  readonly sampleRate: number;
}

const LONGEST_LIST = 8;

/** Short inputs are spelt out, and long ones are given by their formula of the frame `n`. */
function buffer(
  { frames, sampleRate }: Extent,
  formula: string,
  at: (n: number) => number,
): string {
  const samples =
    frames <= LONGEST_LIST
      ? `[${Array.from({ length: frames }, (_, n) => at(n)).join(', ')}]`
      : `Array.from({ length: ${frames} }, (_, n) => ${formula})`;
  return `fromBuffer(${samples}, ${sampleRate})`;
}

const cut = ({ frames, sampleRate }: Extent, source: string): string =>
  `${source}.trim(0, ${frames} / ${sampleRate})`;

/** From 20 Hz to just under Nyquist, evenly in pitch. */
const frequency = ({ sampleRate }: Extent, where: number): number =>
  rounded(20 * ((0.49 * sampleRate) / 20) ** where);

/** In order of simplicity, which is the order that shrinking prefers. */
const SHAPES = {
  impulse(extent: Extent, level: number, where: number): string {
    const edge = Math.floor(where * (extent.frames - 1));
    return buffer(extent, `(n === ${edge} ? ${level} : 0)`, (n) => (n === edge ? level : 0));
  },
  dc: (extent: Extent, level: number): string => buffer(extent, `${level}`, () => level),
  step(extent: Extent, level: number, where: number): string {
    const edge = Math.ceil(where * (extent.frames - 1));
    return buffer(extent, `(n < ${edge} ? 0 : ${level})`, (n) => (n < edge ? 0 : level));
  },
  nyquist: (extent: Extent, level: number): string =>
    buffer(extent, `(n % 2 ? ${-level} : ${level})`, (n) => (n % 2 ? -level : level)),
  silence: (extent: Extent): string => buffer(extent, '0', () => 0),
  sine: (extent: Extent, level: number, where: number): string =>
    cut(extent, `sinosc(${level}, ${frequency(extent, where)})`),
  square(extent: Extent, level: number, where: number): string {
    const half = Math.round(extent.sampleRate / frequency(extent, where) / 2);
    const formula = `(n % ${2 * half} < ${half} ? ${level} : ${-level})`;
    return buffer(extent, formula, (n) => (n % (2 * half) < half ? level : -level));
  },
  noise: (extent: Extent, level: number, where: number): string =>
    cut(extent, `noise(${level}, { seed: ${Math.round(100 * where)} })`),
};

/** An input whose sample rate is still to be chosen, so that the two shrink independently. */
export interface Input {
  /** As a share of the longest, from 0 to 1, or as a count of frames from 1 up. */
  readonly length: { share: number } | { frames: number };
  readonly waves: readonly Wave[];
}

const arbShare = fc.nat(100).map((percent) => percent / 100);

export function arbInput({ channels, maxLevel }: Required<InputOptions>): fc.Arbitrary<Input> {
  const full = Math.min(1, maxLevel);
  const levels = [full, -full, full / 2, full / 10, maxLevel, full * 1e-3, full * 1e-6];
  if (maxLevel > 4) levels.push(-4);
  const wave = fc.record({
    shape: fc.constantFrom(...(Object.keys(SHAPES) as Wave['shape'][])),
    level: fc.constantFrom(...levels),
    where: arbShare,
  });
  return fc.record({
    length: mostly<Input['length']>(
      fc.record({ share: fc.nat(10_000).map((part) => part / 10_000) }),
      fc.record({ frames: fc.constantFrom(1, 2, 3, 5, 63, 129, 511, 512, 513, 1025) }),
    ),
    waves: fc.array(wave, { minLength: channels, maxLength: channels }),
  });
}

export interface WrittenInput {
  readonly code: string;
  readonly frames: number;
  readonly channels: number;
  /** No sample is larger. */
  readonly level: number;
}

export function writeInput(
  { length, waves }: Input,
  sampleRate: number,
  maxDuration: number,
): WrittenInput {
  const most = toFrames(maxDuration, sampleRate);
  const wanted = 'frames' in length ? length.frames : Math.round(length.share * most);
  const frames = Math.max(1, Math.min(wanted, most));
  const codes = waves.map(({ shape, level, where }) =>
    SHAPES[shape]({ frames, sampleRate }, level, where),
  );
  return {
    code: codes.length === 1 ? codes[0] : `merge(${codes.join(', ')})`,
    frames,
    channels: waves.length,
    level: Math.max(
      ...waves.map(({ shape, level }) => (shape === 'silence' ? 0 : Math.abs(level))),
    ),
  };
}

export interface SignalOptions extends InputOptions {
  /** The rate in Hz at which impulses and Nyquist tones are exact. Default 48,000. */
  sampleRate?: number;
}

/**
 * Short inputs of the kinds that break DSP: impulses, DC, steps, Nyquist, silence, sines, squares
 * and noise, from −120 dB to `maxLevel` and from one frame to `maxDuration`. A failure shrinks
 * towards a single 1, and prints as the code that makes it.
 *
 * @example
 * import fc from 'fast-check';
 * fc.assert(fc.property(arbSignal(), (s) => peak(s.tanh()) <= 1));
 */
export function arbSignal(options?: SignalOptions): fc.Arbitrary<Signal> {
  const { sampleRate, ...limits } = checkOptions('arbSignal', options, {
    ...INPUT_OPTIONS,
    sampleRate: is.sampleRate.or(DEFAULT_SAMPLE_RATE),
  });
  return arbInput(limits).map((input) =>
    signalFrom(writeInput(input, sampleRate, limits.maxDuration).code),
  );
}
