// What a player may count on, for random patches and edits, through `pull` and across two threads.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import { largestStep } from 'wavegraph/testing';
import { runScript } from '../live/script.js';
import { build, edited, patches, PERIOD, withEffects } from '../support/patches.js';
import { assertProperty } from '../support/property.js';
import { largestError, peakOf, samplesOf } from '../support/signals.js';

const RUNS = 40;
const FADE_SECONDS = 0.02;

const arbSetting = fc.record({
  sampleRate: fc.constantFrom(8000, 8000, 11_025, 44_100),
  isThreaded: fc.boolean(),
  /** When the first edit comes, and the seconds between edits: within one fade, or well apart. */
  at: fc.integer({ min: 20, max: 600 }).map((milliseconds) => milliseconds / 1000),
  gap: fc.constantFrom(0, 0.007, 0.015, 0.09),
  quantize: fc.constantFrom(0, 0, 0, 0.25),
});

const promise = (title, arbitraries, holds) =>
  test(title, () => assertProperty(fc.property(arbSetting, ...arbitraries, holds), RUNS, title));

const offline = (signal, { sampleRate }, duration) => samplesOf(signal, { sampleRate, duration });

/** What is heard from the first edit on. With no gap, the changes are one edit. */
function afterEdits(setting, patch, changes, seconds) {
  const controls = new Map();
  const versions = changes.map((_, last) => changes.slice(0, last + 1).reduce(edited, patch));
  const edits = versions.slice(setting.gap ? 0 : -1).flatMap((each) => [build(each, controls), setting.gap]); // prettier-ignore
  const heard = runScript(setting, [build(patch, controls), setting.at, ...edits, seconds]);
  return heard.subarray(Math.round(setting.at * setting.sampleRate) - 1);
}

/** The old sound, the new one, and those with only some of the changes made, each by itself. */
function ownSounds(setting, patch, changes) {
  const all = changes.reduce((some, change) => some.flatMap((each) => [each, edited(each, change)]), [patch]); // prettier-ignore
  return all.map((each) => offline(build(each), setting, 1));
}

const withChanges = ({ patch, change }) => [
  patch,
  fc.array(change, { minLength: 1, maxLength: 3 }),
];

promise('an edit never blasts', withChanges(patches()), (setting, patch, changes) => {
  const ownPeak = Math.max(...ownSounds(setting, patch, changes).map(peakOf));
  expect(peakOf(afterEdits(setting, patch, changes, 0.6))).toBeLessThanOrEqual(2 * ownPeak);
});

const slopeOf = (samples) => samples.subarray(1).map((x, frame) => x - samples[frame]);

const rms = (samples) => Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

/** The level of some whole periods, and that of their slope, which tells how bright they are. */
function levelsOf(samples, { sampleRate }) {
  const last = samples.subarray(-Math.round(4 * PERIOD * sampleRate));
  return [last, slopeOf(last)].map(rms);
}

promise(
  'an edit settles to the sound of the new code',
  withChanges(patches(['note'])),
  (setting, patch, changes) => {
    const heard = levelsOf(afterEdits(setting, patch, changes, 2.2), setting);
    const proper = levelsOf(offline(build(changes.reduce(edited, patch)), setting, 2.5), setting);
    // Overlapping notes and tremolos may meet in other phases, which is worth up to a decibel.
    for (const band of [0, 1]) expect(Math.abs(20 * Math.log10(heard[band] / proper[band]))).toBeLessThan(1); // prettier-ignore
  },
);

promise('the same code changes no sample', [patches().patch], (setting, patch) => {
  const { at, gap } = setting;
  const controls = new Map();
  const again = () => build(patch, controls);
  const heard = runScript(setting, [again(), at, again(), gap, again(), 0.5]);
  const proper = offline(again(), setting, heard.length / setting.sampleRate);
  expect(largestError(heard, proper)).toBeLessThan(1e-5);
});

/** These change nothing. */
const NOTHING = [
  (s) => s,
  (s) => s.gain(w.control(1)),
  (s) => s.clamp(-9, 9),
  (s) => s.limiter(9),
  (s) => s.map((x) => x),
  (s) => w.mix(s, w.sinosc(0, 77)),
  (s) => s.delay(0),
];
const LIMITER = 3;

promise(
  'what rings, rings on, whatever is added before or after it or taken away',
  [patches().patch, fc.nat(11), fc.nat(NOTHING.length - 1), fc.boolean()],
  (setting, patch, stage, effect, isAdded) => {
    const controls = new Map();
    let count = 0;
    const plain = build(patch, controls);
    const place = stage % (2 * patch.voices.length + 2);
    const wet = build(patch, controls, (s) => (count++ === place ? NOTHING[effect](s) : s));
    const [old, fresh] = isAdded ? [plain, wet] : [wet, plain];
    const heard = runScript(setting, [old, setting.at, fresh, 0.6]);
    const proper = offline(plain, setting, heard.length / setting.sampleRate);
    expect(largestError(heard, proper)).toBeLessThan(1e-3);
  },
);

function expectNoClick(setting, patch, changes) {
  const own = ownSounds(setting, patch, changes);
  const heard = afterEdits(setting, patch, changes, 0.6);
  const most = (measure) => Math.max(...own.map((samples) => measure(samples)));
  // A crossfade between opposite peaks has a slope of its own, of at most 3 peaks a fade.
  const fadeFrames = FADE_SECONDS * setting.sampleRate;
  const steepest = 2 * most(largestStep) + (3 * most(peakOf)) / fadeFrames;
  expect(largestStep(heard)).toBeLessThanOrEqual(steepest);
  // A step that hides under the slope of a loud tone still shows in the slope's own steps.
  const sharpest = (samples) => largestStep(slopeOf(samples));
  expect(sharpest(heard)).toBeLessThanOrEqual(4 * most(sharpest) + (6 * steepest) / fadeFrames);
}

const smooth = patches(['saw', 'tri']);

promise('an edit does not click', withChanges(smooth), expectNoClick);

promise(
  'nor does one that also moves an echo to the other thread',
  [smooth.patch, smooth.change, fc.constantFrom('echo', 'delay', 'feedback'), fc.boolean()],
  (setting, patch, change, kind, hasCallback) => {
    const toggle = { type: 'toggleCallback' };
    const echoing = { ...patch, effects: [{ kind, x: 0.9, form: 'number' }] };
    const start = hasCallback ? edited(echoing, toggle) : echoing;
    expectNoClick({ ...setting, gap: 0 }, start, [toggle, change]);
  },
);

promise(
  "what counts in beats joins at the mixer's beat, through any effect",
  [
    patches(['tremolo', 'chorus', 'lfo']).patch,
    fc.constantFrom('notes', 'beatPhase', 'pattern'),
    fc.nat(40),
  ],
  (setting, { effects }, kind, milliseconds) => {
    const source = {
      notes: w.notes('[0 5 7]*4', ({ midi }) => w.sinosc(w.line(0.3, 0.1, 0), 200 + 10 * midi)),
      beatPhase: w.beatPhase(0.75).gain(0.3),
      pattern: w.pattern('[0.1 0.3 -0.2]*4'),
    }[kind].timeshift(milliseconds / 1000);
    const signal = withEffects(source, effects, new Map());
    const heard = runScript(setting, [
      w.konst(0),
      setting.at,
      (mixer) => mixer.set('b', signal),
      1.6,
    ]);
    const proper = offline(signal, setting, heard.length / setting.sampleRate);
    const last = -Math.round(0.4 * setting.sampleRate);
    expect(largestError(heard.subarray(last), proper.subarray(last))).toBeLessThan(1e-3);
  },
);

const arbStep = fc.record({
  milliseconds: fc.integer({ min: 1, max: 400 }),
  bpm: fc.option(fc.integer({ min: 50, max: 300 }), { nil: undefined, freq: 2 }),
  effect: fc.nat(NOTHING.length - 1),
  quantize: fc.constantFrom(0, 0, 1),
});

promise(
  'a pattern loses no note and plays none twice, through edits and new tempos',
  [fc.array(arbStep, { minLength: 1, maxLength: 6 }), fc.boolean()],
  (setting, steps, isLimited) => {
    const hit = w.fromBuffer(Float32Array.of(1), setting.sampleRate);
    // A look-ahead can be past the frame to which a new tempo moves a hit. If it is being faded in or
    // out just then, the two versions each play a part of the hit. So here it stays, or is never there.
    const hasTempos = steps.some(({ bpm }) => bpm);
    const drums = (effect) => {
      const dry = NOTHING[hasTempos && effect === LIMITER ? 0 : effect](
        w.drums('x*16', { x: hit }),
      );
      return isLimited ? NOTHING[LIMITER](dry) : dry;
    };
    let beat = 0;
    const script = steps.flatMap(({ milliseconds, bpm, effect, quantize }) => [
      milliseconds / 1000,
      (mixer) => (bpm ? (mixer.bpm = bpm) : mixer.set('a', drums(effect), { quantize })),
    ]);
    const heard = runScript(setting, [drums(0), ...script, 1.5, (mixer) => (beat = mixer.beat)]);
    // The last may be just before or after the end.
    const played = heard.reduce((sum, sample) => sum + sample, 0);
    expect(Math.abs(played - Math.round(played))).toBeLessThan(1e-3);
    expect([Math.ceil(4 * beat - 0.05), Math.ceil(4 * beat + 0.05)]).toContain(Math.round(played));
  },
);
