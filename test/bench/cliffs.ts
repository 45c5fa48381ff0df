// Graphs as people write them, each beside the sum of what its nodes cost by themselves.
import * as w from 'wavegraph';
import { figure, nanosecondsPerFrame, printTable, ratio } from './measure.js';
import { suggestedCost } from './node-by-node.js';
import { additiveReference, assertMatches, polyReference } from './references.js';
import { additive, inharmonic, mean, noteHz, poly, polyVoice, times, uneven } from './workloads.js';

const FRAMES = 96_000;
const lfo = (v) => w.sinosc(0.5, 0.1 + uneven(v));

const SHAPES = [
  polyVoice,
  (v) => w.sq(noteHz(v)).hpf(200).tanh(),
  (v) => w.fm(noteHz(v), 3 * noteHz(v), 100).lowpass({ cutoff: 3000 }),
  (v) => w.noise(0.1).bpf(noteHz(v), 20),
  (v) => w.tri(lfo(v).add(noteHz(v))).delay(0.01),
];

const stereoVoice = (v) =>
  w
    .stereo(polyVoice(v), polyVoice(v + 0.1))
    .mul(w.adsr(0.5, 10))
    .chorus()
    .pan(lfo(v));

const STEPS = [
  (s, n) => s.lpf(500 + 4000 * n),
  (s, n) => s.hpf(20 + 50 * n),
  (s, n) => s.bell(1000 * (1 + n), 3),
  (s, n) => s.lowpass({ cutoff: 5000 * (1 + n) }),
  (s) => s.tanh(),
  (s) => s.sin(),
  (s, n) => s.clamp(-0.5 - n, 1),
  (s, n) => s.add(n / 100),
  (s, n) => s.max(-0.5 - n),
  (s, n) => s.delay(0.001 + n / 100),
  (s, n) => s.tremolo({ rate: 1 + n }),
];
const stepAt = (index) => Math.floor(STEPS.length * uneven(index * index));

/** Chains of ten effects, in which no two neighbourhoods are alike. */
export const allDifferent = (nodes: number) =>
  mean(
    times(nodes / 10, (v) =>
      times(9, (i) => 9 * v + i).reduce(
        (s, index) => STEPS[stepAt(index)](s, uneven(index)),
        w.noise(0.5),
      ),
    ),
  );

export async function cliffs() {
  const cost = (build) => nanosecondsPerFrame(build, FRAMES);
  /** What one voice costs among 64 of its like. */
  const each = async (voice) => (await cost(() => mean(times(64, voice)))) / 64;
  const total = async (voices) => {
    const costs = new Map();
    for (const voice of new Set(voices)) costs.set(voice, await each(voice));
    return voices.reduce((sum, voice) => sum + costs.get(voice), 0);
  };
  const onNoise = STEPS.map((step) => (v) => step(w.noise(0.5), uneven(v)));
  const hiss = await each(() => w.noise(0.5));
  const voiceCost = await each(polyVoice);
  const halve = (x) => x / 2;
  const mapCost = await cost(() => w.noise().map(halve));

  assertMatches(
    'inharmonic partials',
    additive(256, inharmonic),
    additiveReference(256, inharmonic),
  );
  assertMatches('61 voices', poly(61), polyReference(61));
  const cases = [
    ['Inharmonic partials', () => additive(256, inharmonic), await cost(additive)],
    ['61 poly voices', () => poly(61), 61 * voiceCost],
    ['5 poly voices', () => poly(5), 5 * voiceCost],
    [
      '64 voices added with reduce',
      () => times(64, polyVoice).reduce((a, b) => a.add(b)),
      64 * voiceCost,
    ],
    [
      '63 voices of five shapes',
      () => mean(times(63, (v) => SHAPES[v % 5](v))),
      await total(times(63, (v) => SHAPES[v % 5])),
    ],
    [
      '24 stereo voices, each with envelope, chorus and pan',
      () => mean(times(24, stereoVoice)),
      24 *
        (2 * (voiceCost + (await each(() => w.noise().chorus())) - hiss) +
          (await each((v) => w.adsr(0.5, 10).pan(lfo(v))))),
    ],
    [
      'A map between 64 voices and a filter',
      () => poly().map(halve).lpf(2000),
      64 * voiceCost + mapCost + (await cost(() => w.noise().lpf(2000))),
    ],
    [
      '1,000 nodes in chains that all differ',
      () => allDifferent(1000),
      (await total(times(900, (index) => onNoise[stepAt(index)]))) - 800 * hiss,
    ],
  ];

  const rows = [];
  for (const [name, build, expected] of cases) {
    const actual = await cost(build);
    rows.push([name, figure(actual), figure(expected), ratio(actual, expected)]);
  }
  const { default: demo } = await import('../../docs/examples/demo.js');
  const actual = await nanosecondsPerFrame(() => demo, Math.round(demo.duration * 48_000));
  const expected = await suggestedCost(demo);
  rows.push(['The demo piece', figure(actual), figure(expected), ratio(actual, expected)]);
  printTable(
    'Cliffs, in nanoseconds a frame',
    ['Graph', 'Measured', 'Sum of its parts', 'Ratio'],
    rows,
  );
}
