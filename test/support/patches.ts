// Random patches as plain data, and random edits of them.
import fc from 'fast-check';
import * as w from 'wavegraph';

/** Every loop and pattern comes round in this time, at 120 bpm. */
export const PERIOD = 0.25;
/** Every envelope is over by this time. */
export const ENVELOPE_SECONDS = 0.15;

/** The ways to write a value. All come to it in the end. */
const FORMS = {
  number: (value) => value,
  control: (value, controls, key) => {
    if (!controls.has(key)) controls.set(key, w.control(value));
    return controls.get(key);
  },
  newControl: (value) => w.control(value),
  envelope: (value) => w.line(0.7 * value, ENVELOPE_SECONDS, value),
  callback: (value) => w.line(0.7, ENVELOPE_SECONDS, 1).map((x) => x * value),
  filtered: (value) => w.line(value, ENVELOPE_SECONDS, value).lowpass({ cutoff: 1000 }),
  lagged: (value) =>
    w
      .control(1000 * value)
      .lag(0.1)
      .mul(0.001),
  lfo: (value) => w.sinosc(0.002, 16).add(1).mul(value),
};

const between = (low, high) => (x) => low * (high / low) ** x;
const response = (x) => Float32Array.from({ length: 300 }, (_, n) => (Math.cos(n * n * (1 + x)) * 0.98 ** n) / 4); // prettier-ignore

/** Each takes a setting `x` in [0, 1], and `p`, which writes a value in its form. None rings for long. */
const EFFECTS = {
  gain: (s, x, p) => s.gain(p(between(0.2, 1.5)(x))),
  lpf: (s, x, p) => s.lpf(p(between(300, 3000)(x))),
  resonant: (s, x, p) => s.lpf(p(between(800, 3000)(x)), 3),
  hpf: (s, x, p) => s.hpf(p(between(40, 200)(x))),
  ladder: (s, x, p) => s.ladder(p(between(500, 3000)(x)), 0.3),
  bell: (s, x, p) => s.bell(500, p(between(1, 6)(x))),
  tanh: (s) => s.tanh(),
  tremolo: (s, x, p) => s.tremolo({ rate: 32, depth: p(between(0.05, 0.3)(x)) }),
  delay: (s, x) => s.delay(between(0.002, 0.06)(x)),
  echo: (s, x, p) => s.delayReverb({ delay: between(0.011, 0.04)(x), feedback: p(0.3) }),
  chorus: (s, x, p) => s.chorus({ rate: 4, mix: p(between(0.02, 0.1)(x)) }),
  reverb: (s, x, p) => s.reverb({ decay: 0.15, mix: p(between(0.05, 0.3)(x)) }),
  compressor: (s, x) => s.compressor({ threshold: -30 * x, release: 0.03 }),
  limiter: (s, x) => s.limiter(between(0.15, 1)(x)),
  convolve: (s, x) => s.convolve(w.fromBuffer(response(x), 8000)),
  map: (s, x) => s.map((sample) => sample * (1 - x / 2)),
  recorded: (s, x) => s.gain(w.sample(Float32Array.of(1 - x / 2, 1 - x / 2), { looping: true })),
  feedback: (s, x) =>
    w.feedback((last) => s.add(last.delay(0.003).gain(0.4 * x)), { channels: s.channels }),
  pan: (s, x, p) => s.mono().pan(p(x - 0.4)),
};

/** It starts and ends at 0. */
const swell = (seconds) => w.envelope(0, [w.line, 0.02, 1], [w.line, seconds - 0.02, 0]);

/** Each plays a sound `s`, which it may make for any pitch, in its own way. */
const RHYTHMS = {
  drone: (s) => s(1),
  loop: (s) => s(1).mul(swell(PERIOD)).loop(),
  steps: (s) => w.steps('x5', PERIOD / 2, s(1).mul(swell(0.2))).loop(),
  sequence: (s) =>
    w.sequence(
      function* () {
        for (let n = 0; ; n++) yield { time: n * PERIOD, signal: s(1).mul(swell(0.3)) };
      },
      { channels: s(1).channels },
    ),
  pattern: (s) => w.notes('[0 5]*8', ({ midi }) => s(2 ** (midi / 12)).mul(swell(0.18))),
  note: (s) => s(1).mul(swell(3)),
};

const WAVES = { sine: (freq) => w.sinosc(0.2, freq), tri: (freq) => w.tri(freq).gain(0.2), saw: (freq) => w.saw(freq).gain(0.2) }; // prettier-ignore

/** No two voices have partials in common, so the level of their sum does not depend on their phases. */
const PITCHES = [113, 197, 283];

export function withEffects(s, effects, controls) {
  return effects.reduce((dry, { kind, x, form, id }) => {
    const p = (value) => FORMS[form](value, controls, `${id} ${value}`);
    return EFFECTS[kind](dry, x, p);
  }, s);
}

/** `controls` keeps the controls that outlast an edit. `around` may add to the signal at each stage. */
export function build({ voices, effects }, controls = new Map(), around = (s) => s) {
  const parts = voices.map(({ wave, rhythm, place, x, form, inner, outer }) => {
    const sound = (ratio) => {
      const pitch = PITCHES[place] * (1 + x / 10) * ratio;
      const freq = FORMS[form](pitch, controls, `pitch ${pitch}`);
      return withEffects(WAVES[wave](freq), inner, controls);
    };
    return around(withEffects(around(RHYTHMS[rhythm](sound)), outer, controls));
  });
  return around(withEffects(around(w.mix(parts)), effects, controls));
}

const share = fc.nat(20).map((count) => count / 20);
const among = (table, without: string[]) =>
  fc.constantFrom(...Object.keys(table).filter((name) => !without.includes(name)));

/** Patches and edits of them, which use none of the waves, rhythms, effects and forms in `without`. */
export function patches(without: string[] = []) {
  const [form, kind] = [FORMS, EFFECTS].map((table) => among(table, without));
  const [wave, rhythm] = [WAVES, RHYTHMS].map((table) => among(table, without));
  const plainMostly = fc.oneof(fc.constant('number'), form);
  const effect = fc.record({ kind, x: share, form: plainMostly, id: fc.nat(3) });
  const chain = (maxLength) => fc.array(effect, { maxLength });
  const voice = fc.record({ wave, rhythm, x: share, form: plainMostly, inner: chain(1), outer: chain(2) }); // prettier-ignore
  const patch = fc
    .record({ voices: fc.array(voice, { minLength: 1, maxLength: 2 }), effects: chain(3) })
    .map(({ voices, effects }) => ({
      voices: voices.map((each, place) => ({ ...each, place })),
      effects,
    }));
  const of = (type, fields = {}) =>
    fc.record({ type: fc.constant(type), chain: fc.nat(6), at: fc.nat(5), ...fields });
  const change = fc.oneof(
    of('insert', { effect }),
    of('remove'),
    of('replace', { effect }),
    of('reorder'),
    of('retune', { x: share }),
    of('rewrite', { form }),
    of('toggleCallback'),
    of('addVoice', { voice }),
    of('removeVoice'),
    of('changeVoice', { to: fc.oneof(...[{ wave }, { rhythm }, { x: share }, { form }].map((one) => fc.record(one))) }), // prettier-ignore
  );
  return { patch, change };
}

const CALLBACK = { kind: 'map', x: 0 };

export function edited(patch, change) {
  const copy = structuredClone(patch);
  const { voices } = copy;
  const chains = [copy.effects, ...voices.flatMap(({ inner, outer }) => [outer, inner])];
  const usable = change.type === 'insert' ? chains : chains.filter(({ length }) => length > 0);
  const chain = usable[change.chain % usable.length] ?? [];
  const at = change.at % (chain.length || 1);
  const place = [0, 1, 2].find((each) => voices.every((voice) => voice.place !== each));
  ({
    insert: () => chain.splice(change.at % (chain.length + 1), 0, change.effect),
    remove: () => chain.splice(at, 1),
    replace: () => chain.splice(at, 1, change.effect),
    reorder: () => chain.push(...chain.splice(0, 1)),
    retune: () => Object.assign(chain[at] ?? {}, { x: change.x }),
    rewrite: () => Object.assign(chain[at] ?? {}, { form: change.form }),
    toggleCallback: () => copy.effects.at(-1)?.kind === 'map' ? copy.effects.pop() : copy.effects.push(CALLBACK), // prettier-ignore
    addVoice: () => place === undefined || voices.splice(change.at % 3, 0, { ...change.voice, place }), // prettier-ignore
    removeVoice: () => voices.length > 1 && voices.splice(change.at % voices.length, 1),
    changeVoice: () => Object.assign(voices[change.at % voices.length], change.to),
  })[change.type]();
  return copy;
}
