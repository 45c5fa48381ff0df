import { check, checkOne, is, named, reshape, times, type Signal } from '../../graph/index.js';
import { append } from '../editing/append.js';
import { line } from '../envelopes/line.js';

/**
 * A straight line on every channel: from + (to − from)·t/duration.
 *
 * @param duration In seconds.
 * @example
 * saw(110).mul(linear(2, 1, 0.3, 0));
 */
export function linear(duration: number, channels: number, from: number, to: number): Signal {
  check(
    'linear',
    { duration, channels, from, to },
    { duration: is.seconds, channels: is.channels, from: is.number(), to: is.number() },
  );
  return named('linear', () => reshape('linear', line(from, duration, to), { channels }));
}

/**
 * Straight lines through some levels, on every channel. A line of 0 seconds is a jump.
 *
 * @param course A level, and then the seconds and the level of each further point.
 * @example
 * saw(110).mul(segmentedLinear(1, 0, 0.1, 0.3, 1, 0.3, 0.5, 0)); // up, level, down
 */
export function segmentedLinear(channels: number, ...course: number[]): Signal {
  const name = 'segmentedLinear';
  checkOne(name, 'channels', channels, is.channels);
  if (course.length < 3 || course.length % 2 === 0) {
    throw new TypeError(
      `${name}: channels must be followed by level, seconds, level and so on, ending on a level: ` +
        `an odd count of 3 or more numbers, not ${course.length}`,
    );
  }
  const level = (point: number): number =>
    checkOne(name, `level ${point}`, course[2 * point], is.number());
  const segment = (point: number): Signal =>
    line(
      level(point),
      checkOne(name, `the seconds after level ${point}`, course[2 * point + 1], is.seconds),
      level(point + 1),
    );
  return named(name, () =>
    reshape(name, append(times((course.length - 1) / 2, segment)), { channels }),
  );
}
