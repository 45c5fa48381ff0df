// The caller's side of one slot. It turns each change into a version, and decides when that begins.
import { BLOCK_FRAMES } from '../../emit/record.js';
import { roundFrames, toFrames } from '../../time.js';
import { COUNTS_IN_BEATS, TRAIT } from '../../traits.js';
import type { Identities } from '../edit/identities.js';
import { editedVersion, firstVersion, ringingVersion, type Version } from '../edit/version.js';
import { MOST_RECORDED_SECONDS } from '../engine/line-fades.js';
import { SHORTEST_FADE_SECONDS, shortestFade } from '../fader.js';
import type { ChangeTiming, SavedReport, SlotName } from '../messages.js';
import type { Transport } from '../transport.js';
import { editContextOf } from './edit-context.js';
import type { EngineLink, SlotChange, When } from './link.js';
import type { SendContext } from './sender.js';
import { SlotVersion, type SoundClock } from './slot-version.js';

/** What the slots of one client share. */
export interface SlotHost {
  readonly sampleRate: number;
  readonly link: EngineLink;
  readonly transport: Transport;
  newVersionId(): number;
  contextOf(identities: Identities, sound: Pick<SoundClock, 'start'>, bpm: number): SendContext;
}

/** A change that has been made. With no version it empties the slot. */
interface Made {
  readonly change: SlotChange;
  readonly timing: ChangeTiming;
  readonly version?: SlotVersion;
  readonly newBpm?: number;
}

/** What a change of tempo takes to reach the notes and echoes that are sounding. */
const TEMPO_FADE_SECONDS = 0.02;

/** So much is sent before a version is, and the rest after. */
const HEAD_START_SECONDS = 0.1;

export class SlotClient {
  /** All that the engine has not retired. */
  readonly versions = new Map<number, SlotVersion>();
  /** What is playing, as far as can be told from here. */
  #current: Made | undefined;
  #waiting: Made | undefined;
  /** It waits for the engine to give up some state, or is deferred until it is nearly due. */
  #unsent: Made | undefined;
  #isDeferred = false;
  /** The engine's frame on which the last edit begins. No later one may overtake it. */
  #notBefore = 0;

  constructor(
    private readonly name: SlotName,
    private readonly host: SlotHost,
  ) {}

  /** The change that was made last. */
  get latest(): SlotChange | undefined {
    return (this.#unsent ?? this.#waiting ?? this.#current)?.change;
  }

  /** What is playing now. */
  catchUp(): Made | undefined {
    const waiting = this.#waiting;
    if (waiting && this.#fadeStartOf(waiting.timing) <= this.host.link.now()) {
      const isPlaying = waiting.change.signal && this.versions.has(waiting.version!.id);
      this.#current = isPlaying ? waiting : undefined;
      this.#waiting = undefined;
    }
    return this.#current;
  }

  timingOf({ fade, quantize, signal }: When & Pick<SlotChange, 'signal'>): ChangeTiming {
    const fadeFrames = this.#frames(fade);
    if (quantize === 0) return { fadeFrames };
    const { transport, sampleRate } = this.host;
    const shortest = shortestFade(fadeFrames, sampleRate);
    const earliest = this.#arrivalOf(signal?.traits) + (this.catchUp() ? shortest : 0);
    const period = Math.max(quantize, 1 / transport.beatFrames());
    return { fadeFrames, beat: Math.ceil(transport.beatAt(earliest - 0.5) / period) * period + 0 };
  }

  /** If this throws, the slot plays on as it was. */
  change(change: SlotChange, timing: ChangeTiming, newBpm?: number): void {
    const { link, transport } = this.host;
    let made = this.#prepare(change, timing, newBpm ?? transport.bpm);
    if (made.version && this.#lineOf(timing)! < link.now() + link.latency() / 2) {
      // Planning has taken until past the beat.
      made.version.sent.close();
      made = this.#prepare(change, this.timingOf(change), newBpm ?? transport.bpm);
    }
    if (this.#unsent) this.retire(this.#unsent.version!.id);
    const { version } = made;
    if (!version) {
      this.#waiting = made;
      return link.send({ type: 'set', name: this.name, ...timing });
    }

    this.versions.set(version.id, version);
    this.#unsent = { ...made, newBpm };
    this.#isDeferred = true;
    this.#beginHandOver(link.now());
  }

  hearSaved(report: SavedReport): void {
    const unsent = this.#unsent;
    if (unsent?.version?.id !== report.request) return;
    this.#unsent = undefined;
    this.#attempt(unsent.version, () => this.#send(unsent, report));
  }

  /** Notes and echoes are built for one tempo, so a new one is an edit of the sounds that have any. */
  followTempo(): void {
    const [current, waiting] = [this.catchUp(), this.#unsent ?? this.#waiting];
    const isStale =
      current &&
      current.change.signal!.traits & COUNTS_IN_BEATS &&
      current.version!.context.tempo.bpm !== this.host.transport.bpm;
    this.#attempt(undefined, () => {
      const timing = { fadeFrames: this.#frames(TEMPO_FADE_SECONDS) };
      if (isStale) this.change({ ...current.change, quantize: 0, restarts: false }, timing);
      if (waiting) this.change(waiting.change, waiting.timing, waiting.newBpm);
    });
  }

  /** Sends what is due by a frame. Returns the frame that it is ready up to. */
  advance(now: number, deadline: number): number {
    if (this.#unsent) this.#attempt(this.#unsent.version, () => this.#beginHandOver(now));
    let ready = Infinity;
    for (const version of this.versions.values()) {
      if (version === this.#unsent?.version) continue;
      this.#attempt(version, () => (ready = Math.min(ready, version.advance(now, deadline))));
    }
    return ready;
  }

  retire(id: number): void {
    const version = this.versions.get(id);
    this.versions.delete(id);
    if (this.catchUp()?.version === version) this.#current = undefined;
    if (this.#unsent?.version === version) this.#unsent = undefined;
    version?.sent.close();
  }

  #prepare(change: SlotChange, wanted: ChangeTiming, bpm: number): Made {
    const { link } = this.host;
    const old = change.restarts ? undefined : this.catchUp()?.version;
    const line = this.#lineOf(wanted);
    const isRunning = old && (old.sound.hasStarted || line !== undefined);
    let from = Math.max(link.now(), this.#fadeStartOf(wanted), this.#notBefore);
    const joinedAt = (): number => (isRunning ? Math.max(0, from - old.sound.start) : 0);
    let edited = old && this.#edit(old, change, joinedAt(), line);
    if (edited?.startsAnything && this.#arrivalOf(change.signal?.traits) > from) {
      // An envelope that starts at the edit must not be under way before that arrives.
      from = this.#arrivalOf(change.signal?.traits);
      edited = this.#edit(old!, change, joinedAt(), line);
    }
    if (!edited && !change.signal) return { change, timing: wanted };

    const id = this.host.newVersionId();
    const sound = edited ? old!.sound : { id, start: line ?? link.now(), hasStarted: false };
    const version = edited ?? firstVersion(change.signal!, change.seed ?? 0);
    // State that crosses between the threads may have to wait for samples twice, and is recorded first.
    const mayCross = (version.signal.traits | (old?.version.signal.traits ?? 0)) & TRAIT.callback;
    const arrival =
      link.leads.arrival +
      (mayCross ? link.leads.samples + this.#frames(MOST_RECORDED_SECONDS) + BLOCK_FRAMES : 0);
    const context = {
      ...this.host.contextOf(version.identities, sound, bpm),
      joinedAt: edited ? joinedAt() : 0,
      leads: { ...link.leads, arrival },
      fadeFrames: wanted.fadeFrames,
      previous: { senders: edited && old!.context.senders },
    };
    return { change, timing: wanted, version: new SlotVersion(id, version, sound, context) };
  }

  #edit(
    old: SlotVersion,
    { signal, ringsOut, quantize }: SlotChange,
    joinedAt: number,
    frame: number | undefined,
  ): Version | undefined {
    const line = frame === undefined ? undefined : { frame, beats: quantize };
    const context = editContextOf(old, joinedAt, line, this.host.transport);
    if (signal) return editedVersion(old.version, signal, context, this.name === undefined);
    return ringsOut ? ringingVersion(old.version, context) : undefined;
  }

  /** Samples that are computed ahead of their time would miss controls and changes of tempo. */
  #beginHandOver(now: number): void {
    const { link } = this.host;
    const made = this.#unsent!;
    const version = made.version!;
    const isEarly = this.#fadeStartOf(made.timing) > now + link.latency() + 2 * link.leads.samples;
    if (!this.#isDeferred || (isEarly && version.replacesSenders)) return;
    this.#isDeferred = false;
    const { start } = version.sound;
    const request = version.askForState(
      Math.max(link.now() + link.latency(), this.#notBefore) - start,
    );
    if (request) {
      const notBefore = start + request.frame;
      return link.send({
        type: 'save',
        name: this.name,
        ids: request.ids,
        steps: request.steps,
        request: version.id,
        notBefore,
      });
    }
    this.#unsent = undefined;
    this.#send(made);
  }

  #send(made: Made, saved?: SavedReport): void {
    const { link } = this.host;
    const { change, timing, newBpm } = made;
    const version = made.version!;
    this.#waiting = made;
    const { message, readyFrame, startsSenders } = version.handOver(saved);
    const lead = Math.min(link.leads.samples, link.frames);
    const headStart = Math.min(this.#frames(HEAD_START_SECONDS), lead);
    this.#attempt(version, () => version.advance(link.now() + headStart - lead, Infinity));
    if (!this.versions.has(version.id)) return;

    const { start, hasStarted } = version.sound;
    // The engine may be a little behind what this thread takes for now.
    const waits = message.edit && hasStarted && (startsSenders || start + readyFrame > link.now());
    const notBefore = waits || message.edit?.saved.length ? start + readyFrame : undefined;
    if (timing.beat === undefined) this.#notBefore = notBefore ?? 0;
    const sent = {
      ...message,
      startsWhole: message.startsWhole && !change.fadesIn,
      setsTempo: newBpm !== undefined && change.quantize > 0,
      ringsOut: !change.signal,
    };
    link.send({ type: 'set', name: this.name, version: sent, ...timing, notBefore });
    link.onChange?.();
  }

  /** If the work fails, so does its version, and the other slots play on. */
  #attempt(version: SlotVersion | undefined, work: () => unknown): void {
    const { link } = this.host;
    try {
      work();
    } catch (error) {
      if (version && this.catchUp()?.version === version && !this.#waiting) {
        const silence = { fade: SHORTEST_FADE_SECONDS, quantize: 0 };
        this.change(silence, this.timingOf(silence));
      }
      if (version) this.retire(version.id);
      link.onError({ type: 'error', frame: link.now(), slot: this.name ?? 'master', error });
    }
  }

  /** The first frame at which all of a new signal can be heard. Samples that were sent cannot be taken back. */
  #arrivalOf(traits = 0): number {
    const { link } = this.host;
    const oldTraits = this.catchUp()?.change.signal?.traits ?? 0;
    const isSentAhead = oldTraits & traits & TRAIT.callback && link.latency() > 0;
    return link.now() + link.latency() + (isSentAhead ? link.leads.samples : 0);
  }

  #lineOf({ beat }: ChangeTiming): number | undefined {
    return beat === undefined ? undefined : roundFrames(this.host.transport.frameAt(beat));
  }

  #fadeStartOf(timing: ChangeTiming): number {
    return (this.#lineOf(timing) ?? -Infinity) - timing.fadeFrames;
  }

  #frames(seconds: number): number {
    return toFrames(seconds, this.host.sampleRate);
  }
}
