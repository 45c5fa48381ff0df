// The caller's side of an engine: its tempo, its slots, and all that they must be sent as they play.
import type { Signal } from '../../signal.js';
import { toFrames } from '../../time.js';
import { warn } from '../../warn.js';
import type { Identities } from '../edit/identities.js';
import { firstVersion } from '../edit/version.js';
import type { SentVoice } from '../inputs/connections.js';
import type { EngineFormat, SlotName, SlotReport } from '../messages.js';
import { Transport } from '../transport.js';
import { engineDestination, localDestination } from './destinations.js';
import type { EngineLink, SlotChange, When } from './link.js';
import { sendSignal } from './send-signal.js';
import {
  SenderIndex,
  WHOLE_SOUND,
  type Destination,
  type SendContext,
  type Sender,
} from './sender.js';
import { SlotClient } from './slot-client.js';

export class EngineClient {
  readonly #transport: Transport;
  readonly #slots = new Map<SlotName, SlotClient>();
  /** Each trigger's voices, with the frame on which they began. */
  readonly #voices = new Map<Sender, number>();
  readonly #engine: Destination;
  readonly #local: SendContext['local'];
  #versionCount = 0;
  #tempoCommands = 0;
  /** Whether a slot has brought a tempo that the others do not follow yet. */
  #isTempoNew = false;
  #readyFrame = Infinity;

  /** @param seed For the chance in patterns. */
  constructor(
    private readonly format: EngineFormat,
    private readonly link: EngineLink,
    private readonly seed = 0,
  ) {
    this.#transport = new Transport(format.bpm, format.sampleRate);
    const host = {
      format,
      now: () => link.now(),
      sendVoice: this.#sendVoice.bind(this),
      onFault: (node: string) => link.onError({ type: 'reset', frame: link.now(), node }),
    };
    this.#engine = engineDestination(host, (message) => link.send(message), link.needsBytes);
    this.#local = localDestination(host);
  }

  get bpm(): number {
    return this.#transport.bpm;
  }

  set bpm(bpm: number) {
    // What was due under the old tempo has happened.
    const slots = [...this.#slots.values()];
    for (const slot of slots) slot.catchUp();
    const now = this.link.now();
    // Samples that have been sent cannot be taken back, and they may hold notes.
    const sentUpTo = slots.flatMap(({ versions }) =>
      [...versions.values()].map((version) => version.beatsSentUpTo(now)),
    );
    const frame = Math.max(now, ...sentUpTo);
    this.#transport.setBpm(frame, bpm);
    this.#tempoCommands++;
    this.link.send({ type: 'tempo', frame, bpm });
    this.#followTempo();
  }

  get beat(): number {
    return this.#transport.beatAt(this.link.now());
  }

  /** If this throws, the slot plays on as it was. */
  set(name: SlotName, change: SlotChange): void {
    const slot = this.#slot(name);
    const bpm = change.bringsTempo ? change.signal?.preferredBpm : 0;
    const newBpm = bpm && bpm !== slot.catchUp()?.change.signal?.preferredBpm ? bpm : undefined;
    slot.change(change, slot.timingOf(change), newBpm);
    if (newBpm && change.quantize === 0) this.bpm = newBpm;
  }

  /** Fades the master out and starts it afresh, so that nothing rings on in it. */
  clearMaster(when: When): void {
    this.set(undefined, { ...this.#slot(undefined).latest, ...when, restarts: true });
  }

  mute(name: string, isMuted: boolean, when: When): void {
    this.link.send({ type: 'mute', name, isMuted, ...this.#slot(name).timingOf(when) });
  }

  solo(names: readonly string[], fade: number): void {
    this.link.send({ type: 'solo', names, fadeFrames: toFrames(fade, this.format.sampleRate) });
  }

  hear(report: SlotReport): void {
    switch (report.type) {
      case 'started': {
        const sound = this.#slotOf(report.version)?.versions.get(report.version)!.sound;
        return void (sound && Object.assign(sound, { start: report.start, hasStarted: true }));
      }
      case 'retired':
        return this.#slotOf(report.version)?.retire(report.version);
      case 'saved':
        return this.#slotOf(report.request)?.hearSaved(report);
      case 'tempo': {
        if (report.commands < this.#tempoCommands) return;
        const { bpm, changes } = this.#transport;
        const earlier = changes.filter(({ frame }) => frame < report.changes[0].frame);
        this.#transport.changes = [...earlier, ...report.changes];
        this.#isTempoNew ||= this.bpm !== bpm;
        return;
      }
      default:
        return this.link.onError(report);
    }
  }

  /** Sends what is due by a frame. Returns whether all of it was sent by the deadline. */
  advance(now = this.link.now(), deadline = Infinity): boolean {
    const { link } = this;
    if (this.#isTempoNew) this.#followTempo();
    let ready = Infinity;
    for (const slot of this.#slots.values()) ready = Math.min(ready, slot.advance(now, deadline));
    for (const [voice, start] of this.#voices) {
      try {
        voice.advance(now - start, deadline);
      } catch (error) {
        voice.close();
        link.onError({ type: 'error', frame: link.now(), slot: 'trigger', error });
      }
    }
    if (ready !== this.#readyFrame) link.send({ type: 'ready', frame: (this.#readyFrame = ready) });
    return Date.now() <= deadline;
  }

  close(): void {
    for (const slot of this.#slots.values()) for (const id of slot.versions.keys()) slot.retire(id);
  }

  #slot(name: SlotName): SlotClient {
    if (!this.#slots.has(name)) {
      const slot = new SlotClient(name, {
        sampleRate: this.format.sampleRate,
        link: this.link,
        transport: this.#transport,
        newVersionId: () => this.#versionCount++,
        contextOf: (...sound) => this.#contextOf(this.#engine, ...sound),
      });
      this.#slots.set(name, slot);
    }
    return this.#slots.get(name)!;
  }

  #slotOf(version: number): SlotClient | undefined {
    return [...this.#slots.values()].find(({ versions }) => versions.has(version));
  }

  #followTempo(): void {
    this.#isTempoNew = false;
    for (const slot of this.#slots.values()) slot.followTempo();
  }

  #contextOf(
    destination: Destination,
    identities: Identities,
    sound: { readonly start: number },
    bpm: number,
  ): SendContext {
    const { sampleRate, isMixer } = this.format;
    let hasWarned = false;
    const onLate = (error: Error): void => {
      if (!hasWarned) warn(`${error.message}, so those that come late are passed over`);
      hasWarned = true;
    };
    return {
      ...{ sampleRate, destination, identities, sendSignal, seed: this.seed, local: this.#local },
      tempo: this.#transport.since(sound, bpm),
      leads: this.link.leads,
      joinedAt: 0,
      endsAt: this.link.frames,
      fadeFrames: 0,
      senders: new SenderIndex(),
      previous: {},
      onLate: isMixer ? onLate : undefined,
    };
  }

  #sendVoice(destination: Destination, signal: Signal, seed: number): SentVoice {
    const start = this.link.now();
    const { identities } = firstVersion(signal, seed);
    const context = this.#contextOf(destination, identities, { start }, this.bpm);
    const sent = sendSignal(signal, { ...WHOLE_SOUND, isInNote: true }, context);
    const close = (): void => void (this.#voices.delete(voice) && sent.close());
    const voice = { advance: sent.advance, close };
    this.#voices.set(voice, start);
    try {
      sent.advance(0, Infinity);
    } catch (error) {
      close();
      throw error;
    }
    return { program: sent.program, bpm: this.bpm, close };
  }
}
