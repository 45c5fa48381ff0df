// The events of one track. No package reads the flawed files that players accept.
import { textOf } from '../bytes.js';

type Message =
  | { type: 'on' | 'off'; channel: number; midi: number; velocity: number }
  | { type: 'controller'; channel: number; controller: number; value: number }
  | { type: 'tempo'; microsecondsPerBeat: number }
  | { type: 'end' | 'other' };

export type MidiEvent = Readonly<Message> & {
  readonly tick: number;
  readonly track: number;
  /** The output that its track names. Each has sixteen channels of its own. */
  readonly port: number | string;
};

/** Each is given a phrase that can follow the name of the track. */
export interface Problems {
  /** For what players pass over. */
  note(flaw: string): void;
  /** For what leaves the rest of the track in doubt. */
  fail(fault: string): never;
}

const STATUS = {
  off: 0x80,
  on: 0x90,
  controller: 0xb0,
  program: 0xc0,
  pressure: 0xd0,
  system: 0xf0,
  escape: 0xf7,
  meta: 0xff,
};
const META = { deviceName: 0x09, port: 0x21, end: 0x2f, tempo: 0x51 };
/** The meta events that have one proper length: those above, a time code, a metre and a key. */
const META_BYTES = new Map([
  [0x20, 1],
  [0x21, 1],
  [0x2f, 0],
  [0x51, 3],
  [0x54, 5],
  [0x58, 4],
  [0x59, 2],
]);
/** The system messages that have data: a quarter frame, a song position and a song number. */
const SYSTEM_DATA_BYTES = new Map([
  [0xf1, 1],
  [0xf2, 2],
  [0xf3, 1],
]);
const MOST_QUANTITY_BYTES = 4;
/** Enough to tell devices apart. The name is compared for every event. */
const MOST_NAME_BYTES = 256;

/** Past the end of the track, its methods throw a `RangeError`. */
class TrackReader {
  position = 0;
  port: MidiEvent['port'] = 0;
  /** A channel message may leave out its status if it is the same as the last one's. */
  #runningStatus: number | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly problems: Problems,
  ) {}

  /** A number in bytes of seven bits, of which all but the last have the eighth set. */
  quantity(): number {
    for (let count = 0, value = 0; count < MOST_QUANTITY_BYTES; count++) {
      const [byte] = this.#take(1);
      value = 128 * value + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    return this.problems.fail('has a bad time');
  }

  message(): Message {
    if (this.bytes[this.position] < 0x80) {
      return this.#channelMessage(
        this.#runningStatus ?? this.problems.fail('has a bad event, with no status byte,'),
      );
    }
    const [status] = this.#take(1);
    if (status < STATUS.system) return this.#channelMessage((this.#runningStatus = status));
    if (status === STATUS.meta) return this.#meta(this.#take(1)[0], this.#take(this.quantity()));
    if (status === STATUS.system || status === STATUS.escape) {
      this.#take(this.quantity());
    } else {
      this.problems.note(`has the stray system byte 0x${status.toString(16).toUpperCase()}`);
      this.#take(SYSTEM_DATA_BYTES.get(status) ?? 0);
    }
    return { type: 'other' };
  }

  #take(count: number): Uint8Array {
    if (this.position + count > this.bytes.length) throw new RangeError('the track has ended');
    return this.bytes.subarray(this.position, (this.position += count));
  }

  #channelMessage(status: number): Message {
    const [kind, channel] = [status & 0xf0, status & 0x0f];
    const [first, second] = this.#take(kind === STATUS.program || kind === STATUS.pressure ? 1 : 2);
    if (![STATUS.off, STATUS.on, STATUS.controller].includes(kind)) return { type: 'other' };
    if (first > 0x7f || second > 0x7f) this.problems.fail('has a missing or bad data byte');
    if (kind === STATUS.controller) {
      return { type: 'controller', channel, controller: first, value: second };
    }
    return {
      type: kind === STATUS.on && second > 0 ? 'on' : 'off',
      channel,
      midi: first,
      velocity: second,
    };
  }

  #meta(type: number, data: Uint8Array): Message {
    const properLength = META_BYTES.get(type) ?? data.length;
    if (data.length !== properLength) this.problems.note('has a meta event of the wrong length');
    if (data.length < properLength) return { type: 'other' };
    if (type === META.port) this.port = data[0];
    if (type === META.deviceName) this.port = textOf(data.subarray(0, MOST_NAME_BYTES));
    if (type !== META.tempo) return { type: type === META.end ? 'end' : 'other' };
    const microsecondsPerBeat = (data[0] << 16) | (data[1] << 8) | data[2];
    return microsecondsPerBeat > 0
      ? { type: 'tempo', microsecondsPerBeat }
      : this.problems.fail('has a bad tempo');
  }
}

/** The events of a track's body, up to its end or to the last that is whole. */
export function readEvents(
  bytes: Uint8Array,
  track: number,
  { note, fail }: Problems,
): MidiEvent[] {
  const events: MidiEvent[] = [];
  const reader = new TrackReader(bytes, {
    note,
    fail: (fault) => fail(`${fault} in event ${events.length}`),
  });
  try {
    for (let tick = 0; reader.position < bytes.length && events.at(-1)?.type !== 'end';) {
      tick += reader.quantity();
      // A spread takes several times as long, and a file may have a million events.
      events.push(Object.assign(reader.message(), { tick, track, port: reader.port }));
    }
    if (reader.position < bytes.length) note('has bytes after its end');
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    note('is cut short');
  }
  return events;
}
