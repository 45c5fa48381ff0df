// A melody through three effect chains at once.
import {
  AudioChain,
  bitcrusher,
  chorus,
  delayReverb,
  generateMelody,
  lowpass,
  parallel,
  tremolo,
  waveforms,
} from 'wavegraph';

// prettier-ignore
const melody = generateMelody(
  [
    'E4', ['G4', 0.5], ['A4', 0.5], ['B4', 1.5], ['A4', 0.5, 0.7],
    'G4', ['E4', 0.5], ['D4', 0.5], 'E4', '--',
    'E4', ['G4', 0.5], ['A4', 0.5], ['D5', 1.5], ['B4', 0.5, 0.7],
    'A4', ['G4', 0.5], ['F#4', 0.5], ['E4', 2],
  ],
  132,
  { waveform: waveforms.triangle, decayFunc: (t) => Math.exp(-2 * t), portamentoTime: 0.02 },
);

const shimmer = new AudioChain(chorus).push(tremolo, { rate: 4.4, depth: 0.3 });
const grit = new AudioChain(bitcrusher, { bitDepth: 4 }).push(lowpass, { cutoff: 2500 });
const echo = new AudioChain(delayReverb, { delay: 0.34, feedback: 0.4 });

export default parallel(melody, [0.4, shimmer], [0.15, grit], [0.35, echo]);
