import { createChannels, formatCount, MOST_RENDERED_SAMPLES } from '../../graph/index.js';
import type { Samples } from '../../nodes/sources/samples.js';
import { withDiskSource } from './disk.js';
import { unreadable } from './layout.js';
import { openAudioFile } from './open.js';

/** 256 MB, or about twelve minutes of stereo. The latest file is kept whatever its size. */
const MOST_CACHED_SAMPLES = 2 ** 26;
const MOST_CACHED_FILES = 4096;

/** By absolute path, with the least recently used first. */
const cache = new Map<string, { version: string; samples: Samples }>();
let cachedSamples = 0;

const sizeOf = ({ channels }: Samples): number => channels.length * channels[0].length;

function forget(path: string): void {
  const entry = cache.get(path);
  if (entry) cachedSamples -= sizeOf(entry.samples);
  cache.delete(path);
}

function decode(path: string): Samples {
  const file = openAudioFile(path);
  if (file.frames * file.channels > MOST_RENDERED_SAMPLES) {
    const count = formatCount(file.frames * file.channels);
    throw unreadable({ name: path }, `its ${count} samples do not fit in memory. Use readSound`);
  }
  const channels = createChannels(file.channels, file.frames);
  const reader = file.open();
  try {
    if (file.frames > 0) reader.read(0, file.frames, channels);
  } finally {
    reader.close();
  }
  return { sampleRate: file.sampleRate, channels, loop: file.info().loops[0] };
}

/** A whole file in memory. It is decoded again only once it has changed on disk. */
export function loadSamples(location: string | URL): Samples {
  const { name: path, version } = withDiskSource(location, (file) => file);
  const cached = cache.get(path);
  const samples = cached?.version === version ? cached.samples : decode(path);
  forget(path);
  cachedSamples += sizeOf(samples);
  for (const stalest of cache.keys()) {
    if (cachedSamples <= MOST_CACHED_SAMPLES && cache.size < MOST_CACHED_FILES) break;
    forget(stalest);
  }
  cache.set(path, { version, samples });
  return samples;
}
