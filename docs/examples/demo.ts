// Twelve bars in G minor: an opening, a tune, its answer, and a last chord.
import {
  decay,
  drumkit,
  envelope,
  generateMelody,
  grow,
  line,
  loop,
  mix,
  noise,
  noteToFreq,
  rest,
  saw,
  sequence,
  sinosc,
  steps,
  stereo,
  track,
  waveforms,
  type Signal,
} from 'wavegraph';

const bpm = 116;
const beat = 60 / bpm;
const [step, bar] = [beat / 4, beat * 4];
const atBar = (number: number, signal: Signal) => ({ time: number * bar, signal });

// Harmony: a bass note and four voices for each bar.
const verse = ['G1 Bb3 D4 F4 A4', 'Eb2 Bb3 D4 Eb4 G4', 'Bb1 Bb3 C4 D4 F4', 'F2 A3 C4 F4 G4'];
const answer = ['C2 Bb3 D4 Eb4 G4', 'Eb2 Bb3 D4 G4 Bb4', 'F2 A3 C4 F4 A4', 'D2 A3 C4 F#4 A4'];
const chords = [...verse, ...verse, ...answer].map((chord) => chord.split(' ').map(noteToFreq));
const [home] = chords;

// Drums
const { kick, snare, hihat, tom1, tom2, tom3 } = drumkit('Techno');
const play = (pattern: string, sound: Signal) => steps(pattern, step, sound);
const hats = loop(play('32x3 32x3 32x3 32x5', hihat), 10).pan(0.3).gain(0.7);
const crash = stereo(noise(), noise()).hpf(5000).lpf(12000).mul(decay(0.25)).gain(0.25);
const riser = stereo(noise(), noise())
  .bpf(grow(400, bar, 9000), 2)
  .mul(grow(0.02, bar, 0.4));
const fill = mix(
  play('.... .... x7.. ....', tom1).pan(-0.5),
  play('.... .... ..x7 ....', tom2).pan(0),
  play('.... .... .... x.x7', tom3).pan(0.5),
);
const drums = sequence([
  atBar(2, hats),
  atBar(2, loop(play('x...', kick), 6).lpf(120).gain(0.4)),
  atBar(3, play('2..2 ..3. 3.44 5678', snare).gain(0.45)),
  atBar(4, loop(play('x...', kick), 30).gain(0.55)),
  atBar(4, loop(play('.... x... .... x..2', snare), 7).gain(0.5)),
  atBar(11, fill.gain(0.55)),
  atBar(12, kick.gain(0.55)),
  ...[3, 11].map((number) => atBar(number, riser)),
  ...[4, 8, 12].map((number) => atBar(number, crash)),
]);

// Bass: it plays between the kicks, and leaps an octave to turn each bar round.
const bassNote = (freq: number, seconds: number) =>
  mix(saw(freq).lpf(grow(1800, 0.2, 250), 1.5), sinosc(-0.5, freq))
    .mul(envelope(0, [line, 0.004, 1], [grow, seconds, 0.4], [line, 0.03, 0]))
    .tanh();
const bassBar = ([root]: number[]) =>
  mix(
    play('..x6 ..x. .7x. ..x.', bassNote(root, step)),
    play('.... ...6 .... ...7', bassNote(2 * root, 0.7 * step)),
  );
const bass = sequence([
  ...chords.map((chord, number) => atBar(number, bassBar(chord))).slice(4),
  atBar(12, bassNote(home[0], 1.5 * bar).gain(line(1, 1.5 * bar, 0))),
]);

// Pad: saws a little out of tune on each side, behind a filter that opens as the piece builds.
const padChord = ([, ...voices]: number[], release = 0.3) =>
  mix(voices.map((freq, n) => stereo(saw(freq * 0.997, n / 3), saw(freq * 1.003, n / 5)))).mul(
    envelope(0, [line, 0.08, 1], [line, bar - 0.08, 0.8], [grow, release, 0.001]),
  );
const brightness = envelope(700, [grow, 4 * bar, 2200], [grow, 8 * bar, 4500], [grow, 3, 400]);
const dip = envelope(1, [line, 0.01, 0.3], [line, beat - 0.01, 1]);
const roomForKicks = track([line(0.8, 4 * bar, 1), loop(dip, 32)]);
const pad = track([...chords.map((chord) => steps('x', bar, padChord(chord))), padChord(home, 1.5)])
  .lpf(brightness)
  .gain(roomForKicks);

// Arpeggio: a small FM bell that climbs each chord, three against four, from ear to ear.
const bell = (freq: number) =>
  sinosc(decay(0.07), freq, { pm: sinosc(decay(0.04).mul(0.3), 3 * freq) });
const arpeggio = sequence(
  chords.flatMap(([, ...voices], number) =>
    [0, 3, 6, 8, 11, 14].map((place, n) => ({
      time: number * bar + place * step,
      signal: bell(2 * voices[n % 4]).pan(n % 2 ? 0.7 : -0.7),
    })),
  ),
);

// Melody: each note is a name and its beats.
const tune = `
  D5:1.5 Bb4:.5 C5:.5 D5:1 F5:.5    G5:1.5 F5:.5 D5:1 Bb4:1
  D5:1.5 Bb4:.5 C5:.5 D5:1 F5:.5    C5:2.5 -:.5 D5:.5 F5:.5
  G5:1.5 Eb5:.5 F5:.5 G5:1 A5:.5    Bb5:1.5 G5:.5 Bb5:1 D6:1
  C6:1.5 A5:.5 F5:1 G5:.5 Bb5:.5    A5:1.5 F#5:.5 D5:1 F#5:1    G5:4`;
const notes = tune
  .trim()
  .split(/\s+/)
  .map((note) => note.split(':'));
const lead = generateMelody(
  notes.map(([name, beats]) => [name, Number(beats)]),
  bpm,
  {
    waveform: (phase) => 0.6 * waveforms.softSquare(phase) - 0.4 * waveforms.saw(phase),
    decayFunc: (t) => Math.exp(-1.1 * t),
    portamentoTime: 0.015,
  },
)
  .vibrato({ strength: 0.00015, rate: 5.5 })
  .lpf(4200);
const echoes = stereo(lead.timeshift(3 * step), lead.timeshift(6 * step).gain(0.6)).lpf(2000);
const melody = track([rest(4 * bar), mix(lead, echoes.gain(0.35))]);

// The mix. Bass and drums stay dry, and the rest share one room.
const synths = mix(pad.gain(0.11), arpeggio.gain(0.27), melody.gain(0.19));
const room = synths.reverb({ decay: 2.4, mix: 0.3 });

export default mix(drums.gain(0.72), bass.gain(0.32), room)
  .limiter(0.89)
  .trim(0, 14 * bar)
  .fadeOut(1);
