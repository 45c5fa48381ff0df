// Turns presses of keys and pedals into notes.
import type { TimedEvent } from './tempo.js';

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

const CONTROLLERS = { sustain: 64, allSoundOff: 120, reset: 121, allNotesOff: 123 };
const PEDAL_DOWN = 64;

/** The keys and the pedal of one channel. */
class Keyboard {
  readonly #pressed = new Set<MidiNote>();
  readonly #sustained = new Set<MidiNote>();
  #pedalDown = false;

  press(note: MidiNote): void {
    for (const ringing of this.#sustained) {
      if (ringing.midi === note.midi) this.#end(ringing, note.time);
    }
    this.#pressed.add(note);
  }

  /** Where a key was pressed twice over, the earlier note is released first. */
  release(midi: number, track: number, time: number): void {
    const notes = [...this.#pressed].filter((note) => note.midi === midi);
    const note = notes.find((candidate) => candidate.track === track) ?? notes[0];
    if (note) this.#lift(note, time);
  }

  control(controller: number, value: number, time: number): void {
    if (controller === CONTROLLERS.sustain) this.#setPedal(value >= PEDAL_DOWN, time);
    if (controller === CONTROLLERS.reset) this.#setPedal(false, time);
    if (controller === CONTROLLERS.allSoundOff) this.silence(time);
    if (controller === CONTROLLERS.allNotesOff) {
      for (const note of this.#pressed) this.#lift(note, time);
    }
  }

  silence(time: number): void {
    for (const note of [...this.#pressed, ...this.#sustained]) this.#end(note, time);
  }

  #setPedal(down: boolean, time: number): void {
    this.#pedalDown = down;
    if (!down) for (const note of this.#sustained) this.#end(note, time);
  }

  #lift(note: MidiNote, time: number): void {
    this.#pressed.delete(note);
    if (this.#pedalDown) this.#sustained.add(note);
    else this.#end(note, time);
  }

  #end(note: MidiNote, time: number): void {
    note.duration = time - note.time;
    this.#pressed.delete(note);
    this.#sustained.delete(note);
  }
}

export function notesOf(events: TimedEvent[]): MidiNote[] {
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
