// What an output takes over from its input, unless a flag says otherwise.
import { warn } from '../../../graph/index.js';
import type { Tags } from '../../files/metadata.js';
import { PICTURE_TAG } from '../../files/tags/picture.js';
import { kindOfName, type WritableKind } from '../../files/writing/kinds.js';
import { FORMAT_BITS } from '../../files/writing/samples.js';
import type { EncodeOptions, FormatWriter } from '../../files/writing/writer.js';
import type { InputInfo } from '../input.js';
import type { ConvertFlags } from './tasks.js';

/** The kinds that can hold another codec, with the one that we write. */
const CODECS: Record<string, string | undefined> = {
  flac: 'flac',
  mp3: 'mp3',
  ogg: 'vorbis',
  opus: 'opus',
};

/** These come in WAV files, which stay WAV files, so the change would otherwise go unseen. */
const COMPANDED_CODECS = ['alaw', 'ulaw', 'adpcm'];

/** Tags about one encoding's delay and padding. */
const ENCODING_TAGS = /^itunsmpb$/i;
/** Tags about the level of the sound as it was. */
const LEVEL_TAGS = /^(replaygain_|r128_|itunnorm$)/i;

function kindOf({ format, codec }: InputInfo): WritableKind {
  if (format === 'wav' || format === 'patch') return 'wav';
  if (codec && CODECS[format] === codec) return format as WritableKind;
  throw new Error(`its kind (${format}, ${codec}) cannot be written. Give --to, such as --to flac`);
}

/** The input's kind, which is told by its content, and so may belie the name that the output keeps. */
export function keptKind(info: InputInfo, output: string): WritableKind {
  const [kind, named] = [kindOf(info), kindOfName(output)];
  const isOpusInOgg = kind === 'opus' && named === 'ogg';
  if (named && named !== kind && !isOpusInOgg) {
    warn(
      `it is ${kind} in spite of its name, and so is the output. Give --to for a kind and name that agree`,
    );
  }
  return kind;
}

/** The depth to write, with dither where that is lower than the input's. */
export function depthOf(
  { codec = '', bitDepth }: InputInfo,
  { name, bitDepths, holdsFloats }: FormatWriter,
  { format }: ConvertFlags,
): EncodeOptions {
  const isFloat = codec === 'float';
  if (!bitDepths) return { format };
  if (format) return { format, dither: bitDepth !== undefined && bitDepth > FORMAT_BITS[format] };
  if (bitDepth === undefined) {
    const changesCodec = name === 'WAV' && COMPANDED_CODECS.includes(codec);
    if (changesCodec) warn(`${codec} cannot be written: using 16-bit integers`);
    return {};
  }
  if (isFloat && holdsFloats) {
    if (bitDepth > 32) warn(`${bitDepth}-bit floats cannot be written: using 32 bits`);
    return { format: 'float32' };
  }

  const bits = bitDepths.find((each) => each >= bitDepth) ?? bitDepths.at(-1)!;
  const dither = bits < bitDepth;
  if (bits !== bitDepth) {
    const was = `${bitDepth}-bit ${isFloat ? 'floats' : 'integers'}`;
    warn(
      `${name} cannot be written in ${was}: using ${bits}-bit integers${dither ? ', with dither' : ''}`,
    );
  }
  return { bitDepth: bits, dither };
}

export function tagsOf(
  { tags }: InputInfo,
  cover: Uint8Array | undefined,
  { tag = [], effect, lufs }: ConvertFlags,
): Tags {
  const changesLevel = effect !== undefined || lufs !== undefined;
  const given = new Map(tag.map(([name, text]) => [name.toLowerCase(), text]));
  const all = cover ? { ...tags, [PICTURE_TAG]: Buffer.from(cover).toString('base64') } : tags;
  const kept = Object.entries(all).filter(
    ([name]) =>
      !given.has(name.toLowerCase()) &&
      !ENCODING_TAGS.test(name) &&
      !(changesLevel && LEVEL_TAGS.test(name)),
  );
  return Object.fromEntries([...kept, ...[...given].filter(([, text]) => text !== '')]);
}
