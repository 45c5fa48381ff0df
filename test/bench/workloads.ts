// The graphs that are measured, as a user would write them.
import { feedback, mix, noise, saw, sinosc, sq, tone, tri } from 'wavegraph';

export const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

export const mean = (signals) => mix(signals).gain(1 / signals.length);

export function additive(count = 256, ratioOf = (k: number) => k) {
  const f0 = sinosc(1, 5).add(55);
  return mix(times(count, (i) => sinosc(0.1 / (i + 1), f0.mul(ratioOf(i + 1)))));
}

export const polyVoice = (v: number) =>
  saw(55 * 2 ** (v / 16)).lpf(sinosc(800, 0.1 + 0.01 * v).add(1000), 2);

export const poly = (count = 64) => mean(times(count, polyVoice));

/** As in a piano string. */
export const inharmonic = (k: number) => k * Math.sqrt(1 + k * k * 1e-5);

export const MIXED_VOICES = 59;
export const shapeOf = (v: number) => ({
  wave: ['saw', 'sq', 'tri'][v % 3],
  filter: v % 2 ? 'bpf' : 'lpf',
});

/** The voices of `poly`, in six shapes. */
export const mixed = () =>
  mean(
    times(MIXED_VOICES, (v) => {
      const { wave, filter } = shapeOf(v);
      const source = { saw, sq, tri }[wave](55 * 2 ** (v / 16));
      return source[filter](sinosc(800, 0.1 + 0.01 * v).add(1000), 2);
    }),
  );

export const STRING_CUTOFF_HZ = 8000;
export const stringHz = (v: number) => 110 * 2 ** (v / 12);
export const excitation = (amp: number) => noise(amp, { seed: 1 });

export function strings() {
  const shared = excitation(0.01);
  const string = (v) =>
    feedback((previous) =>
      previous
        .delay(1 / stringHz(v))
        .lowpass({ cutoff: STRING_CUTOFF_HZ })
        .gain(0.98)
        .add(shared),
    );
  return mean(times(32, string));
}

export const chain = () =>
  excitation(0.3)
    .distortion({ gain: 4 })
    .chorus({ voices: 1 })
    .phaser()
    .delayReverb()
    .compressor()
    .lowpass({ cutoff: 4000 });

/** Multiples of the golden ratio fall evenly between 0 and 1, and never repeat. */
export const uneven = (index: number) => (index * 0.618_033_988_749_895) % 1;

export const noteHz = (index: number) => 110 * 2 ** (4 * uneven(index));
export const note = (index: number, sustain = 0.2) =>
  tone(0.01, noteHz(index), sustain, { release: 0.03 });

export const SOUNDING_NOTES = 32;

/** When each of so many notes starts. */
export const noteTimes = (count: number) =>
  times(count, (index) => ((index + uneven(7 * index)) * note(0).duration) / SOUNDING_NOTES);
