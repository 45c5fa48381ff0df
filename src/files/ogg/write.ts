// Lays the packets of one stream out in Ogg pages (RFC 3533).
import { field, joinBytes, utf8, viewOf } from '../bytes.js';
import { crc32 } from '../checksums.js';
import type { AudioShape } from '../layout.js';
import { CHECKSUM_AT, FLAGS, FULL_PIECE, SIGNATURE, type OggPage } from './pages.js';

const MOST_PIECES = 255;
/** The granule of a page on which no packet ends. */
const NO_GRANULE = -1;

type PageContent = Pick<OggPage, 'continues' | 'endsStream' | 'granule' | 'pieces' | 'body'>;

export interface TimedPacket {
  readonly data: Uint8Array;
  /** The frame that it reaches, or 0 for a header. */
  readonly granule: number;
}

export class OggWriter {
  readonly #serial: number;
  #sequence = 0;

  /**
   * Files can be joined only if their serial numbers differ. A random one would change the bytes at
   * each save, so it is a checksum of the shape and the tags.
   */
  constructor({ sampleRate, channels, frames }: AudioShape, comments: Uint8Array) {
    const shape = utf8([sampleRate, channels, frames].join());
    this.#serial = crc32(joinBytes([shape, comments])) >>> 1;
  }

  /** The next page of the stream. */
  page({ continues, endsStream, granule, pieces, body }: PageContent): Uint8Array {
    const flags =
      (continues ? FLAGS.continues : 0) |
      (this.#sequence === 0 ? FLAGS.beginsStream : 0) |
      (endsStream ? FLAGS.endsStream : 0);
    const page = joinBytes([
      SIGNATURE,
      field(1, flags),
      granule === NO_GRANULE ? new Uint8Array(8).fill(0xff) : field(8, granule),
      field(4, this.#serial),
      field(4, this.#sequence++),
      field(4, 0),
      field(1, pieces.length),
      pieces,
      body,
    ]);
    viewOf(page).setUint32(CHECKSUM_AT, crc32(page), true);
    return page;
  }

  /** As many pages as these packets need. Whatever follows them starts a new page. */
  pages(packets: readonly TimedPacket[], endsStream = false): Uint8Array {
    const pieces = packets.flatMap(({ data, granule }) =>
      Array.from({ length: Math.floor(data.length / FULL_PIECE) + 1 }, (_, index) => ({
        bytes: data.subarray(index * FULL_PIECE, (index + 1) * FULL_PIECE),
        granule,
      })),
    );
    const pages: Uint8Array[] = [];
    for (let from = 0; from < pieces.length; from += MOST_PIECES) {
      const own = pieces.slice(from, from + MOST_PIECES);
      pages.push(
        this.page({
          continues: pieces[from - 1]?.bytes.length === FULL_PIECE,
          endsStream: endsStream && from + MOST_PIECES >= pieces.length,
          granule: own.findLast(({ bytes }) => bytes.length < FULL_PIECE)?.granule ?? NO_GRANULE,
          pieces: Uint8Array.from(own, ({ bytes }) => bytes.length),
          body: joinBytes(own.map(({ bytes }) => bytes)),
        }),
      );
    }
    return joinBytes(pages);
  }

  /** A codec's header packets: the first has a page to itself. */
  headers(first: Uint8Array, ...others: Uint8Array[]): Uint8Array {
    const groups = [[first], others].map((group) => group.map((data) => ({ data, granule: 0 })));
    return joinBytes(groups.map((group) => this.pages(group)));
  }
}
