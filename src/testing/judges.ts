// Each judge looks at rendered samples, and describes the first thing that is wrong with them.
import type { RenderedBuffer } from '../sinks/render.js';
import { rounded } from './code.js';
import type { Results } from './search.js';

/** The engine flushes values under 2^−62 to 0, and an effect may amplify what that takes away. */
const FLUSHED = 1e-15;

export function loudest(buffer: RenderedBuffer, from = 0, to = buffer.length): number {
  let peak = 0;
  for (const samples of buffer) {
    for (let frame = from; frame < to; frame++) {
      const size = Math.abs(samples[frame]);
      if (size > peak && size < Infinity) peak = size;
    }
  }
  return peak;
}

interface Place {
  readonly frame: number;
  readonly channel: number;
}

/**
 * The earliest place, in any channel, that is NaN or further than `limit` from the reference or 0.
 */
function firstOver(
  buffer: RenderedBuffer,
  frames: number,
  limit: number,
  reference?: RenderedBuffer,
): Place | undefined {
  let first: Place | undefined;
  for (let channel = 0; channel < buffer.numberOfChannels; channel++) {
    const samples = buffer.getChannelData(channel);
    const others = reference?.getChannelData(channel);
    for (let frame = 0, end = first?.frame ?? frames; frame < end; frame++) {
      if (Math.abs(samples[frame] - (others ? others[frame] : 0)) <= limit) continue;
      first = { frame, channel };
      break;
    }
  }
  return first;
}

const sampleAt = (buffer: RenderedBuffer, { frame, channel }: Place): number =>
  buffer.getChannelData(channel)[frame];

/** `tolerance` is a share of the loudest sample, be it in the results or at `inputLevel`. */
export function firstDifference(
  { actual, expected }: Results,
  tolerance: number,
  inputLevel: number,
  frames = Math.min(actual.length, expected.length),
): string | undefined {
  if (actual.numberOfChannels !== expected.numberOfChannels) {
    return `There are ${actual.numberOfChannels} channels, not ${expected.numberOfChannels}.`;
  }
  const allowed = tolerance && tolerance * Math.max(inputLevel, loudest(expected)) + FLUSHED;
  const place = firstOver(actual, frames, allowed, expected);
  if (!place) return undefined;
  const [got, wanted] = [sampleAt(actual, place), sampleAt(expected, place)];
  return (
    `Frame ${place.frame} of channel ${place.channel} is the first to differ: it is ` +
    `${rounded(got, 8)}, not ${rounded(wanted, 8)}. That is off by ` +
    `${rounded(Math.abs(got - wanted), 3)}, and ${rounded(allowed, 3)} is allowed.`
  );
}

export function firstExcess(buffer: RenderedBuffer, bound: number): string | undefined {
  const place = firstOver(buffer, buffer.length, bound);
  if (!place) return undefined;
  const got = sampleAt(buffer, place);
  const excess = Number.isFinite(got)
    ? `, which is ${rounded(Math.abs(got) - bound, 3)} beyond ${rounded(bound, 6)}`
    : '';
  return `Frame ${place.frame} of channel ${place.channel} is ${rounded(got, 8)}${excess}.`;
}

/** Whether the peak rises through each quarter of the frames from `start` on, to above `floor`. */
export function steadyGrowth(
  buffer: RenderedBuffer,
  start: number,
  tolerance: number,
  floor: number,
): string | undefined {
  const edge = (quarter: number): number =>
    Math.round(start + ((buffer.length - start) * quarter) / 4);
  const peaks = [0, 1, 2, 3].map((quarter) => loudest(buffer, edge(quarter), edge(quarter + 1)));
  const rises = peaks.every((peak, at) => at === 0 || peak > peaks[at - 1] * (1 + tolerance));
  if (!rises || peaks[3] <= Math.max(floor, FLUSHED)) return undefined;
  return (
    `From frame ${start} the input is still, yet the output keeps growing. Quarter by quarter, ` +
    `its peaks are ${peaks.map((peak) => rounded(peak)).join(', ')}.`
  );
}
