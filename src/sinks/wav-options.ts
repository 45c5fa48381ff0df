import { is, isObject } from '../../graph/index.js';
import type { AudioBlocks, WavOptions } from '../files/wav/encode.js';
import {
  blocksOf,
  mustEnd,
  renditionOf,
  SINK_OPTIONS,
  type SinkOptions,
  type Sound,
} from './sound.js';

export const WAV_OPTIONS = {
  ...SINK_OPTIONS,
  format: is.oneOf('int16', 'int24', 'int32', 'float32').or('int16'),
  dither: is.boolean.or(false),
  tags: is.kind<Record<string, string>>('an object of strings', isObject).optional,
};

export type WavSinkOptions = SinkOptions & WavOptions;

/** Large enough to hand over at no cost, and small enough to report progress often. */
const BLOCK_SIZE = 4096;

/** A sound as the WAV encoder takes it. */
export function audioOf(caller: string, sound: Sound, options: SinkOptions): AudioBlocks {
  const rendition = mustEnd(caller, renditionOf(caller, sound, options));
  const { sampleRate, channels, frames } = rendition;
  return { sampleRate, channels, frames, blocks: blocksOf(rendition, BLOCK_SIZE) };
}
