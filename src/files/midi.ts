import type { MidiEvent, MidiHeader } from 'midi-file';
import { withDiskSource } from './disk.js';
import { readMidiTracks } from './midi-tracks.js';

export interface MidiNote {
  /** When the note starts, in seconds. */
  time: number;
  /** In seconds, with the time that the sustain pedal adds. */
  duration: number;
  /** The note number: 60 is middle C. */
  midi: number;
  /** In Hz, with note 69 at 440. */
  freq: number;
  /** Above 0, and at most 1. */
  velocity: number;
  /** 0 to 15. General MIDI's drums are on 9. */
  channel: number;
  /** The track's place in the file, from 0. */
  track: number;
}

interface TimedEvent {
  readonly event: MidiEvent;
  readonly track: number;
  readonly time: number;
}

/** 120 beats a minute, until the file says otherwise. */
const DEFAULT_MICROSECONDS_PER_BEAT = 500_000;
const CONTROLLERS = { sustain: 64, allSoundOff: 120, reset: 121, allNotesOff: 123 };
const PEDAL_DOWN = 64;

function secondsPerTick(header: MidiHeader, microsecondsPerBeat: number): number {
  if (header.ticksPerBeat) return microsecondsPerBeat / 1e6 / header.ticksPerBeat;
  // Time code ignores the tempo. Its 29 stands for the 29.97 frames a second of NTSC.
  const framesPerSecond = header.framesPerSecond === 29 ? 30_000 / 1001 : header.framesPerSecond!;
  return 1 / (framesPerSecond * header.ticksPerFrame!);
}

/** The events of all tracks in time order. A tempo change in any track applies to them all. */
function applyTempoMap(header: MidiHeader, tracks: MidiEvent[][]): TimedEvent[] {
  const merged = tracks.flatMap((events, track) => {
    let tick = 0;
    return events.map((event) => ({ event, track, tick: (tick += event.deltaTime) }));
  });
  let tempo = { tick: 0, time: 0, step: secondsPerTick(header, DEFAULT_MICROSECONDS_PER_BEAT) };
  return merged
    .sort((one, other) => one.tick - other.tick)
    .map(({ event, track, tick }) => {
      const time = tempo.time + (tick - tempo.tick) * tempo.step;
      if (event.type === 'setTempo') {
        tempo = { tick, time, step: secondsPerTick(header, event.microsecondsPerBeat) };
      }
      return { event, track, time };
    });
}

/** The keys and the pedal of one channel. */
class Keyboard {
  private readonly pressed = new Set<MidiNote>();
  private readonly sustained = new Set<MidiNote>();
  private pedalDown = false;

  press(note: MidiNote): void {
    for (const ringing of this.sustained) {
      if (ringing.midi === note.midi) this.end(ringing, note.time);
    }
    this.pressed.add(note);
  }

  /** Where a key was pressed twice over, the earlier note is released first. */
  release(midi: number, track: number, time: number): void {
    const notes = [...this.pressed].filter((note) => note.midi === midi);
    const note = notes.find((candidate) => candidate.track === track) ?? notes[0];
    if (note) this.lift(note, time);
  }

  control(controller: number, value: number, time: number): void {
    if (controller === CONTROLLERS.sustain) this.setPedal(value >= PEDAL_DOWN, time);
    if (controller === CONTROLLERS.reset) this.setPedal(false, time);
    if (controller === CONTROLLERS.allSoundOff) this.silence(time);
    if (controller === CONTROLLERS.allNotesOff) {
      for (const note of this.pressed) this.lift(note, time);
    }
  }

  silence(time: number): void {
    for (const note of [...this.pressed, ...this.sustained]) this.end(note, time);
  }

  private setPedal(down: boolean, time: number): void {
    this.pedalDown = down;
    if (!down) for (const note of this.sustained) this.end(note, time);
  }

  private lift(note: MidiNote, time: number): void {
    this.pressed.delete(note);
    if (this.pedalDown) this.sustained.add(note);
    else this.end(note, time);
  }

  private end(note: MidiNote, time: number): void {
    note.duration = time - note.time;
    this.pressed.delete(note);
    this.sustained.delete(note);
  }
}

function perform(events: TimedEvent[]): MidiNote[] {
  const keyboards = Array.from({ length: 16 }, () => new Keyboard());
  const notes: MidiNote[] = [];
  for (const { event, track, time } of events) {
    if (event.type === 'noteOn') {
      const { noteNumber: midi, channel } = event;
      const freq = 440 * 2 ** ((midi - 69) / 12);
      const note = {
        time,
        duration: 0,
        midi,
        freq,
        velocity: event.velocity / 127,
        channel,
        track,
      };
      notes.push(note);
      keyboards[channel].press(note);
    } else if (event.type === 'noteOff') {
      keyboards[event.channel].release(event.noteNumber, track, time);
    } else if (event.type === 'controller') {
      keyboards[event.channel].control(event.controllerType, event.value, time);
    }
  }
  for (const keyboard of keyboards) keyboard.silence(events.at(-1)?.time ?? 0);
  return notes;
}

/**
 * Reads the notes of a MIDI file of format 0 or 1, in time order, with the tempo map and the
 * sustain pedal applied. A note under the pedal lasts until the pedal lifts or its key is struck
 * again. A note that is never released lasts to the end of the file.
 *
 * @example
 * sequence(
 *   readMidi('prelude.mid').map(({ time, duration, freq, velocity }) => ({
 *     time,
 *     signal: tone(0.2 * velocity, freq, duration),
 *   })),
 * );
 */
export function readMidi(path: string | URL): MidiNote[] {
  if (typeof path !== 'string' && !(path instanceof URL)) {
    throw new TypeError(`readMidi: path must be a string or a file URL, not ${typeof path}`);
  }
  const { header, tracks } = withDiskSource(path, readMidiTracks);
  return perform(applyTempoMap(header, tracks));
}
