import { checkOne, is, named, reshape, type Signal } from '../../graph/index.js';
import { append } from '../editing/append.js';
import { withBreakpoints } from './breakpoints.js';
import { hold } from './hold.js';
import { line } from './line.js';

/** A way from one level to another, such as `line` or `grow`. */
export type EnvelopeShape = (from: number, seconds: number, to: number) => Signal;

export type EnvelopeSegment = readonly [shape: EnvelopeShape, seconds: number, level: number];

const SEGMENT = is.kind<readonly unknown[]>(
  'an array of [shape, seconds, level]',
  (value) => Array.isArray(value) && value.length === 3,
);

function checkSegment(segment: unknown, name: string): EnvelopeSegment {
  const [shape, seconds, level] = checkOne('envelope', name, segment, SEGMENT);
  return [
    checkOne('envelope', `the shape of ${name}`, shape, is.fn<EnvelopeShape>()),
    checkOne('envelope', `the seconds of ${name}`, seconds, is.seconds),
    checkOne('envelope', `the level of ${name}`, level, is.number()),
  ];
}

/** A shape of the user's may be too long or too short for its segment. */
function fitted(shaped: Signal, duration: number): Signal {
  if (shaped.duration === duration) return shaped;
  return reshape('envelope', shaped.duration < duration ? hold(shaped) : shaped, { duration });
}

/**
 * Segments one after another, from the level `start`. Each is `[shape, seconds, level]`, where
 * `shape` is `line`, `grow` or any `(from, seconds, to) => Signal`. A shape is cut or held to fit
 * its seconds.
 *
 * @example
 * saw(110).mul(envelope(0, [line, 0.01, 0.5], [grow, 1, 0.01], [line, 0.05, 0]));
 */
export function envelope(start: number, ...segments: EnvelopeSegment[]): Signal {
  let from = checkOne('envelope', 'start', start, is.number());
  const breakpoints = [0];
  const parts = segments.map((segment, index) => {
    const name = `segments[${index}]`;
    const [shape, seconds, level] = checkSegment(segment, name);
    const shaped = shape(from, seconds, level);
    checkOne('envelope', `what the shape of ${name} returns`, shaped, is.signal);
    from = level;
    breakpoints.push(breakpoints[index] + seconds);
    return fitted(shaped, seconds);
  });
  const whole = named('envelope', () => (parts.length > 0 ? append(parts) : line(start, 0, start)));
  return withBreakpoints(whole, breakpoints);
}
