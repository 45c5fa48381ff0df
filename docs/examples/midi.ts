// A MIDI file on an electric piano: a sine, bent by another that fades faster the softer it is struck.
import { adsr, decay, readMidi, sequence, sinosc, type MidiNote } from 'wavegraph';

function piano({ freq, midi, velocity, duration }: MidiNote) {
  const tine = sinosc(decay(0.5 * velocity).mul(0.35 * velocity), freq);
  const key = adsr(0.3 * velocity, duration, { release: 0.04 });
  return sinosc(key.gain(decay(0.9)), freq, { pm: tine }).pan((midi - 62) / 64);
}

const notes = readMidi(new URL('waltz.mid', import.meta.url));

export default sequence(notes.map((note) => ({ time: note.time, signal: piano(note) }))).reverb();
