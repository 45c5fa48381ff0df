import { defineBlock, type Signal } from '../../graph/index.js';
import { outlineOf, playRecording } from './play-recording.js';
import { copySamples, recordingOf, type SampleData, type Samples } from './samples.js';

const buffer = defineBlock<Samples>('buffer', {
  seekable: true,
  create: (samples, context) => playRecording(recordingOf(samples), context),
});

/** Plays samples that nobody will change. */
export function playSamples(name: string, samples: Samples): Signal {
  return buffer(samples, { name, ...outlineOf(recordingOf(samples)) });
}

/**
 * Samples in memory as a signal. They are copied, and converted if the sink has another rate.
 *
 * @param data An `AudioBuffer`, an array for each channel, or one array.
 * @param sampleRate In Hz. It defaults to an `AudioBuffer`'s own, and otherwise to 48,000.
 * @example
 * fromBuffer([1, 0.5, 0.25, 0], 44100);
 */
export function fromBuffer(data: SampleData, sampleRate?: number): Signal {
  return playSamples('fromBuffer', copySamples('fromBuffer', 'data', data, sampleRate));
}
