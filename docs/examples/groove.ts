// Three bars of a beat and one of a fill, twice over. Digits are softer strokes.
import { drumkit, hit, loop, mix, rest, steps, track } from 'wavegraph';

const { kick, snare, hihat, tom1, tom2, tom3 } = drumkit('Rock');
const step = 60 / 96 / 4;
const [left, right] = [hit(tom1.pan(-0.6)), hit(tom3.pan(0.6))];

const hats = steps('x.5. x.5. x.5. x.53', step, hihat.pan(0.3));
const kicks = steps('x... ..7. ..x. .6..', step, kick);
const snares = steps('.... x..2 .2.. x..2', step, snare);

// The parts of a beat share one bar, and each rings on over the next.
const beat = track([hit(mix(hats, kicks, snares)), rest(16 * step)]);

// prettier-ignore
const fill = track([
  kick, hihat, rest(4 * step),
  steps('x.46', step, snare),
  steps('x7.', step, left),
  steps('x7.', step, hit(tom2, 0.7)),
  right, kick, rest(2 * step),
]);

export default loop(track([loop(beat, 3), fill]), 2)
  .gain(0.55)
  .reverb({ decay: 0.7, mix: 0.15 });
