// Four chords that swell, with a bell over each: synths, start times and envelopes.
import { AudioSchedule, envelope, fm, grow, line, noteToFreq, tri } from 'wavegraph';

const swell = envelope(0, [line, 0.6, 0.15], [line, 0.9, 0.1], [line, 0.8, 0]);
const strike = envelope(0, [line, 0.005, 0.25], [grow, 2.5, 0.0001]);

const schedule = new AudioSchedule();

['C3 G3 E4 G5', 'A2 E3 C4 E5', 'F2 C3 A3 A5', 'C3 G3 E4 C6'].forEach((chord, bar) => {
  const freqs = chord.split(' ').map(noteToFreq);
  const top = freqs.pop()!;
  freqs.forEach((freq, voice) => schedule.push(tri(freq), 1.5 * bar + 0.1 * voice, swell));
  schedule.push(fm(top, 3.5 * top, grow(top, 1, 10)), 1.5 * bar + 0.75, strike);
});

export default schedule;
