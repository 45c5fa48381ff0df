import {
  checkOne,
  checkOptions,
  createChannels,
  DEFAULT_SAMPLE_RATE,
  is,
  MOST_RENDERED_SAMPLES,
  toFrames,
} from '../../graph/index.js';
import { audition } from '../../graph/live/audition.js';
import { LocalDesk, type Slots, type SlotSound } from '../../graph/live/desk.js';
import type { Timing } from '../../graph/live/timing.js';
import { needsCaller, survey } from '../../graph/plan/survey.js';
import { warn } from '../../graph/warn.js';
import { signalOf, type Sound } from '../sinks/sound.js';
import { fitChannels } from './fit-channels.js';
import { describeMishap } from './mishaps.js';

export interface LiveMixerOptions {
  /** In Hz. Default 48,000. */
  sampleRate?: number;
  /** Default 2. */
  channels?: number;
  /** The tempo of the beats that `quantize` counts. Default 120. */
  bpm?: number;
}

export interface SlotOptions {
  /** The length of the crossfade, in seconds. Default 0.02. */
  fade?: number;
  /**
   * Waits for the next multiple of this many beats. The crossfade then ends on that beat, and a new
   * sound starts there at its full level. Default 0, which is at once.
   */
  quantize?: number;
}

const BPM = is.number({ above: 0, unit: 'beats a minute' });
const SLOT_OPTIONS = {
  fade: is.seconds.or(0.02),
  quantize: is.number({ min: 0, unit: 'beats' }).or(0),
};

/**
 * Named slots whose sounds can be replaced while they play. `play(mixer)` sends it to the speaker,
 * and `pull` takes its samples with no device.
 *
 * An edit of a slot's sound goes on from the same moment, and keeps the phases, filter memory,
 * delay lines and loop position of every node that it still has. Any other sound starts at its
 * beginning.
 *
 * @example
 * const mixer = new LiveMixer({ bpm: 100 });
 * mixer.set('bass', saw(55).lpf(400).gain(0.3));
 * mixer.pull(4800);
 * mixer.set('bass', saw(55).lpf(900).gain(0.3), { quantize: 1 });
 * const [left, right] = mixer.pull(48000);
 */
export class LiveMixer {
  /** In Hz. */
  readonly sampleRate: number;
  readonly channels: number;
  readonly #sounds = new Map<string, SlotSound & Required<SlotOptions>>();
  /** Slots that were removed, and may be fading still. */
  readonly #leaving = new Set<string>();
  #bpm: number;
  /** The frame on which beat 0 would have fallen at the present tempo. */
  #beatOrigin = 0;
  /** Where it is being played, if anywhere. */
  #slots: Slots | undefined;

  constructor(options?: LiveMixerOptions) {
    const { sampleRate, channels, bpm } = checkOptions('LiveMixer', options, {
      sampleRate: is.sampleRate.or(DEFAULT_SAMPLE_RATE),
      channels: is.channels.or(2),
      bpm: BPM.or(120),
    });
    this.sampleRate = sampleRate;
    this.channels = channels;
    this.#bpm = bpm;
  }

  /** The slots that have been set, and not removed. */
  get names(): string[] {
    return [...this.#sounds.keys()];
  }

  /** The tempo. Setting it keeps the count of beats, and moves only later changes. */
  get bpm(): number {
    return this.#bpm;
  }

  set bpm(bpm: number) {
    checkOne('LiveMixer', 'bpm', bpm, BPM);
    const now = this.#slots?.position ?? 0;
    this.#beatOrigin = now - ((now - this.#beatOrigin) * this.#bpm) / bpm;
    this.#bpm = bpm;
  }

  /** Puts a sound into a slot. If this throws, the slot plays on as it was. */
  set(name: string, signal: Sound, options?: SlotOptions): void {
    const caller = 'LiveMixer.set';
    checkOne(caller, 'name', name, is.string);
    const sound = {
      signal: fitChannels(caller, signalOf(caller, signal), this.channels),
      seed: this.#sounds.get(name)?.seed ?? this.#unusedSeed(),
      ...checkOptions(caller, options, SLOT_OPTIONS),
    };
    // What goes to the audio thread is planned in full on the way, which finds its mistakes.
    if (!this.isPlaying || survey(sound.signal).some(needsCaller)) {
      audition(sound.signal, this.sampleRate);
    }
    this.#slots?.set(name, sound, this.#timingOf(sound));
    this.#sounds.set(name, sound);
  }

  /** Fades a slot out. Returns whether there was one of that name. */
  remove(name: string, options?: SlotOptions): boolean {
    checkOne('LiveMixer.remove', 'name', name, is.string);
    const timing = this.#timingOf(checkOptions('LiveMixer.remove', options, SLOT_OPTIONS));
    this.#slots?.set(name, undefined, timing);
    this.#leaving.add(name);
    return this.#sounds.delete(name);
  }

  /** Fades every slot out. */
  hush(options?: SlotOptions): void {
    checkOptions('LiveMixer.hush', options, SLOT_OPTIONS);
    for (const name of new Set([...this.#leaving, ...this.names])) this.remove(name, options);
  }

  /** Computes the next frames, and returns an array for each channel. */
  pull(frames: number): Float32Array[] {
    const most = Math.floor(MOST_RENDERED_SAMPLES / this.channels);
    checkOne('LiveMixer.pull', 'frames', frames, is.integer({ min: 0, max: most }));
    if (!this.#slots) {
      this.attach(new LocalDesk(this, (mishap) => warn(describeMishap(mishap, this.sampleRate))));
    }
    if (!(this.#slots instanceof LocalDesk)) {
      throw new Error('LiveMixer.pull: the mixer is being played. Stop its player first');
    }
    const block = createChannels(this.channels, frames);
    this.#slots.deck.pull(frames, block);
    return block;
  }

  /** @internal Whether a player has it. */
  get isPlaying(): boolean {
    return this.#slots !== undefined && !(this.#slots instanceof LocalDesk);
  }

  /** @internal Starts every slot from its beginning, somewhere else or nowhere. */
  attach(slots: Slots | undefined): void {
    if (this.#slots instanceof LocalDesk) this.#slots.close();
    this.#slots = slots;
    this.#beatOrigin = 0;
    for (const [name, sound] of this.#sounds) slots?.set(name, sound, this.#timingOf(sound));
  }

  /** Noise in one slot must differ from noise in another, and stay the same through an edit. */
  #unusedSeed(): number {
    const used = new Set(Array.from(this.#sounds.values(), ({ seed }) => seed));
    let seed = 0;
    while (used.has(seed)) seed++;
    return seed;
  }

  #timingOf({ fade, quantize }: Required<SlotOptions>): Timing {
    const period = Math.max(1, (quantize * 60 * this.sampleRate) / this.#bpm);
    const grid = quantize > 0 ? { origin: this.#beatOrigin, period } : undefined;
    return { fadeFrames: toFrames(fade, this.sampleRate), grid };
  }
}
