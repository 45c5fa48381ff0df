// Turns presses and releases of keys into notes, each with a gate of its own.
import { checkOne, is, isObject, warn } from '../../graph/index.js';
import { NOTE_NUMBER, VELOCITY, type PlayedNote } from '../../nodes/instruments/voice.js';
import { messageOf } from '../format.js';
import { control, type Control } from './control.js';
import { subscribe, type ObservableLike, type Subscribable } from './subscribable.js';

/** A key going down or coming up. Any other fields reach the instrument. */
export interface KeyEvent {
  readonly type: 'on' | 'off';
  /** The note number: 60 is middle C. */
  readonly midi: number;
  /** Default 1. As in MIDI, an `'on'` with a velocity of 0 is an `'off'`. */
  readonly velocity?: number;
  /** An `'off'` ends the note of its own channel. */
  readonly channel?: number;
}

const EVENT = is.kind<KeyEvent>("an object like { type: 'on', midi, velocity }", isObject);

/** The keys that are down. */
class Keyboard {
  readonly #gates = new Map<string, Control>();

  /** Gives the note that an event begins, if it does. A key that is down already is let go first. */
  take(given: unknown): PlayedNote | undefined {
    const event = checkOne('perform', 'an event', given, EVENT);
    const type = checkOne('perform', "an event's type", event.type, is.oneOf('on', 'off'));
    const midi = checkOne('perform', "an event's midi", event.midi, NOTE_NUMBER);
    const velocity = checkOne('perform', "an event's velocity", event.velocity, VELOCITY.or(1));
    const key = `${event.channel ?? 0} ${midi}`;
    this.#gates.get(key)?.set(0);
    this.#gates.delete(key);
    if (type === 'off' || velocity === 0) return undefined;
    const gate = control(1, { smooth: 0 });
    this.#gates.set(key, gate);
    return { ...event, velocity, duration: Infinity, gate };
  }

  releaseAll(): void {
    for (const gate of this.#gates.values()) gate.set(0);
    this.#gates.clear();
  }
}

/** The notes that key events begin. Every key is let go when they end, or nobody listens any more. */
export function notesOfKeys(events$: ObservableLike<unknown>): Subscribable<PlayedNote> {
  return {
    subscribe(observer) {
      const keyboard = new Keyboard();
      const unsubscribe = subscribe(events$, {
        next(event) {
          try {
            const note = keyboard.take(event);
            if (note) observer.next(note);
          } catch (error) {
            warn(`${messageOf(error)}. It is passed over`);
          }
        },
        error(error) {
          keyboard.releaseAll();
          warn(`perform: its observable failed: ${messageOf(error)}`);
        },
        complete: () => keyboard.releaseAll(),
      });
      return {
        unsubscribe() {
          unsubscribe();
          keyboard.releaseAll();
        },
      };
    },
  };
}
