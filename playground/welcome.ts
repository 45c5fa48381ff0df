// Press Ctrl+Enter to play. Then change a number, and press it again.
import { decay, drumkit, loop, midiToHz, mix, saw, sinosc, steps, track } from 'wavegraph';

const step = 60 / 112 / 4;

const { kick, hihat } = drumkit('Analog');
const drums = mix(
  loop(steps('x... x... x... x..5', step, kick)),
  loop(steps('..x. ..x3 ..x. .3x5', step, hihat)).pan(0.3),
);

const note = (midi: number) => steps('x', step, saw(midiToHz(midi)).mul(decay(0.07)));
const notes = [45, 45, 57, 45, 60, 45, 55, 64, 43, 43, 55, 43, 62, 43, 59, 67];
const sweep = sinosc(1100, 0.12).add(1500);

const synth = loop(track(notes.map(note)))
  .lpf(sweep, 4)
  .delayReverb({ delay: 3 * step, feedback: 0.45, mix: 0.3 })
  .reverb({ decay: 2.5, mix: 0.25 });

export default mix(drums.gain(0.4), synth.gain(0.18));
