// Each workload again as a plain float64 loop, so that wrong code cannot be fast.
import { render } from 'wavegraph';
import { SAMPLE_RATE } from './peers/peer.js';
import { excitation, noteHz, noteTimes, STRING_CUTOFF_HZ, stringHz, times } from './workloads.js';

/** Half a second: long enough for the echo in `chain` to come round. */
const FRAMES = SAMPLE_RATE / 2;
const TURN = 2 * Math.PI;

const lfo = (hz: number, frame: number) => Math.sin((TURN * hz * frame) / SAMPLE_RATE);
const samplesOf = (signal) => render(signal, { duration: FRAMES / SAMPLE_RATE }).getChannelData(0);

function meanOf(voices: number[][]) {
  return times(FRAMES, (frame) => voices.reduce((sum, v) => sum + v[frame], 0) / voices.length);
}

/** The samples at a fractional place, by third-order Lagrange interpolation. */
function between(samples: ArrayLike<number>, place: number) {
  const nodes = times(4, (i) => Math.floor(place) - 1 + i);
  const weight = (node) =>
    nodes.reduce((w, other) => (other === node ? w : (w * (place - other)) / (node - other)), 1);
  return nodes.reduce((sum, node) => sum + weight(node) * (samples[node] ?? 0), 0);
}

function onePole(cutoffHz: number) {
  const w = (TURN * cutoffHz) / SAMPLE_RATE;
  let y = 0;
  return (x: number) => (y += ((x - y) * w) / (1 + w));
}

export function additiveReference(count = 256, ratioOf = (k: number) => k) {
  let cycles = 0;
  return times(FRAMES, (frame) => {
    let sum = 0;
    for (let k = 1; k <= count; k++) sum += (0.1 / k) * Math.sin(TURN * ratioOf(k) * cycles);
    cycles += (55 + lfo(5, frame)) / SAMPLE_RATE;
    return sum;
  });
}

/** The size of each harmonic's sine and cosine. */
const SERIES = {
  saw: (k) => [-2 / (Math.PI * k), 0],
  sq: (k) => [k % 2 ? 4 / (Math.PI * k) : 0, 0],
  tri: (k) => [0, k % 2 ? -8 / (Math.PI * k) ** 2 : 0],
};

/** The Fourier series up to 18 kHz. Near there the real one rolls off, far down the filter's slope. */
function idealWave(wave: string, hz: number) {
  const sizes = times(Math.ceil(18_000 / hz) - 1, (index) => SERIES[wave](index + 1));
  return (frame: number) => {
    const angle = (TURN * hz * frame) / SAMPLE_RATE;
    const [turnSine, turnCosine] = [Math.sin(angle), Math.cos(angle)];
    let [sine, cosine, sum] = [turnSine, turnCosine, 0];
    for (const size of sizes) {
      sum += size[0] * sine + size[1] * cosine;
      const next = sine * turnCosine + cosine * turnSine;
      cosine = cosine * turnCosine - sine * turnSine;
      sine = next;
    }
    return sum;
  };
}

export function polyReference(
  count = 64,
  shapeOf: (v: number) => object = () => ({ wave: 'saw', filter: 'lpf' }),
) {
  const voice = (v) => {
    const { wave, filter } = shapeOf(v);
    const sampleAt = idealWave(wave, 55 * 2 ** (v / 16));
    let [bandState, lowState] = [0, 0];
    return times(FRAMES, (frame) => {
      const g = Math.tan((Math.PI * (1000 + 800 * lfo(0.1 + 0.01 * v, frame))) / SAMPLE_RATE);
      const band = (bandState + g * (sampleAt(frame) - lowState)) / (1 + g * (g + 1 / 2));
      const low = lowState + g * band;
      [bandState, lowState] = [2 * band - bandState, 2 * low - lowState];
      return filter === 'lpf' ? low : band / 2;
    });
  };
  return meanOf(times(count, voice));
}

export function stringsReference() {
  const noise = samplesOf(excitation(0.01));
  const string = (v) => {
    const [y, filter] = [[], onePole(STRING_CUTOFF_HZ)];
    for (let frame = 0; frame < FRAMES; frame++) {
      y.push(noise[frame] + 0.98 * filter(between(y, frame - 1 - SAMPLE_RATE / stringHz(v))));
    }
    return y;
  };
  return meanOf(times(32, string));
}

export function chainReference() {
  const clipped = Array.from(samplesOf(excitation(0.3)), (x) =>
    Math.max(-0.8, Math.min(0.8, 4 * x)),
  );
  const chorused = clipped.map(
    (x, n) => (x + between(clipped, n - (0.02 + 0.003 * lfo(1.5, n)) * SAMPLE_RATE)) / 2,
  );
  const allPass = (x: number[]) => {
    let y = 0;
    return x.map((now, n) => (y = (x[n - 1] ?? 0) + 0.7 * lfo(0.5, n) * (y - now)));
  };
  const phased = [1, 2, 3, 4].reduce(allPass, chorused).map((wet, n) => (wet + chorused[n]) / 2);
  const wet = [];
  const echoed = phased.map((x, n) => {
    wet.push(x + 0.4 * (wet[n - 0.3 * SAMPLE_RATE] ?? 0));
    return (x + wet[n]) / 2;
  });
  return echoed.map(compressor()).map(onePole(4000));
}

function compressor() {
  const [attack, release] = [0.01, 0.1].map((seconds) => Math.exp(-1 / (seconds * SAMPLE_RATE)));
  let [peakDb, reductionDb] = [0, 0];
  return (x: number) => {
    const wantedDb = Math.max(0, 20 * Math.log10(Math.abs(x)) + 20) * (1 - 1 / 4);
    peakDb = Math.max(wantedDb, release * peakDb + (1 - release) * wantedDb);
    reductionDb = attack * reductionDb + (1 - attack) * peakDb;
    return x * 10 ** (-reductionDb / 20);
  };
}

export function notesReference(count: number) {
  const level = (t) => {
    if (t < 0.005) return (2 * t) / 0.005;
    if (t < 0.055) return 2 - (t - 0.005) / 0.05;
    return 2 ** Math.min(0, (0.255 - t) / 0.03);
  };
  const starts = noteTimes(count).map((seconds) => Math.round(seconds * SAMPLE_RATE));
  const noteAt = (index, age) =>
    age < 0 ? 0 : 0.01 * level(age / SAMPLE_RATE) * lfo(noteHz(index), age);
  return times(FRAMES, (frame) =>
    starts.reduce((sum, start, index) => sum + noteAt(index, frame - start), 0),
  );
}

/** How far a signal's first half second is from its reference: the error's power, in dB. */
export function errorDb(signal, reference: number[]) {
  const samples = samplesOf(signal);
  const power = (of) => reference.reduce((sum, x, frame) => sum + of(x, frame) ** 2, 0);
  return 10 * Math.log10(power((x, frame) => x - samples[frame]) / power((x) => x));
}

/** One voice in 64 left out, or a hundredth off in gain, is an error of −40 dB or more. */
export function assertMatches(name: string, signal, reference: number[]) {
  const db = errorDb(signal, reference);
  if (!(db < -50)) throw new Error(`${name} is ${db.toFixed(0)} dB from its float64 reference`);
  return db;
}
