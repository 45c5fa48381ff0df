// Band-limited waves with sharp edges, at any frequency, out of one small table.
//
// The table holds a wave as a 64-frame low-pass filter leaves it. Once a cycle is longer than that
// filter, each edge looks the same and only the plain stretch between edges grows. So lower notes
// read level 0 around the edge and are the plain wave elsewhere, and keep every harmonic however
// low they go.
import { times, type KernelBuilder, type Phase, type Value } from '../../graph/index.js';
import { kaiser } from '../common/windows.js';
import { buildMipmap, readMipmap, type Cycle, type MipmapScale } from './mipmap.js';

const FILTER_FRAMES = 64;
const SCALE: MipmapScale = { lowest: 1 / FILTER_FRAMES, octaveBits: 4 };

// By Kaiser's formulas, β = 9.5 stops 95 dB and takes (95 − 8)/(14.36·64) cycles a frame to get
// there.
const BETA = 9.5;
const TRANSITION = 0.095;
/** A level is heard up to a sixteenth above its own frequency, and must not alias there. */
const STOP = 0.5 / (1 + 2 ** -SCALE.octaveBits);
const CUTOFF = STOP - TRANSITION / 2;

/** The filter's gain at a frequency, in cycles a frame. */
function filterGain(): (frequency: number) => number {
  const window = kaiser(BETA);
  const sinc = (n: number): number => Math.sin(2 * Math.PI * CUTOFF * n) / (Math.PI * n);
  // One side of a symmetric filter, and so only half of its middle tap.
  const taps = times(FILTER_FRAMES / 2, (n) =>
    n === 0 ? CUTOFF : sinc(n) * window((2 * n) / FILTER_FRAMES),
  );
  // Σ tapₙ·cos(nω), by Clenshaw's recurrence.
  const response = (frequency: number): number => {
    const cosine = Math.cos(2 * Math.PI * frequency);
    let next = 0;
    let afterNext = 0;
    for (let n = taps.length - 1; n > 0; n--) {
      const now = taps[n] + 2 * cosine * next - afterNext;
      afterNext = next;
      next = now;
    }
    return taps[0] + cosine * next - afterNext;
  };
  const atZero = response(0);
  return (frequency) => response(frequency) / atZero;
}

const MOST_PIECES = 512;

/** Adds `size` times the entries of a sine table, taken from `first` on in strides of `stride`. */
function addSine(
  into: Float64Array,
  sines: Float64Array,
  size: number,
  first: number,
  stride: number,
): void {
  for (let piece = 0; piece < into.length; piece++) {
    into[piece] += size * sines[(first + piece * stride) & (MOST_PIECES - 1)];
  }
}

/** The table for the wave Σ amplitude(h)·sin(2π(h·phase + quarters/4)), over the harmonics h. */
export function edgeTable(amplitude: (harmonic: number) => number, quarters = 0): Float32Array {
  const gain = filterGain();
  const sines = Float64Array.from({ length: MOST_PIECES }, (_, i) =>
    Math.sin((2 * Math.PI * i) / MOST_PIECES),
  );
  const quarter = MOST_PIECES / 4;

  return buildMipmap(SCALE, (frequency): Cycle => {
    const harmonics = Math.floor(STOP / frequency);
    // Sixteen pieces to a cycle of the top harmonic keep the cubics' error near −115 dB.
    const pieces = Math.max(128, 2 ** Math.ceil(Math.log2(16 * harmonics)));
    const values = new Float64Array(pieces);
    const slopes = new Float64Array(pieces);
    for (let harmonic = 1; harmonic <= harmonics; harmonic++) {
      const size = amplitude(harmonic) * gain(harmonic * frequency);
      const first = (2 * harmonic + quarters) * quarter;
      const stride = ((harmonic * MOST_PIECES) / pieces) | 0;
      addSine(values, sines, size, first, stride);
      addSine(slopes, sines, size * 2 * Math.PI * harmonic, first + quarter, stride);
    }
    return { values, slopes };
  });
}

export interface EdgeReading {
  /** The phase, from −0.5 to 0.5, with the edge at 0. */
  readonly phase: Value;
  /** The phase at which the table was read: `phase` times `stretch`, within ±0.5. */
  readonly tablePhase: Value;
  /** How many times longer the cycle is than the filter, and at least 1. */
  readonly stretch: Value;
  readonly value: Value;
}

export function readEdge(
  k: KernelBuilder,
  table: Float32Array,
  freq: Value,
  running: Phase,
): EdgeReading {
  const frequency = freq.abs().mul(k.sampleRate.reciprocal());
  const stretch = k.of(SCALE.lowest).div(frequency.clamp(2 ** -32, SCALE.lowest));
  const phase = running.centred();
  const tablePhase = phase.mul(stretch).clamp(-0.5, 0.5);
  const value = readMipmap(k.table(table), SCALE, frequency, tablePhase);
  return { phase, tablePhase, stretch, value };
}
