import {
  check,
  checkEach,
  checkOne,
  defineNode,
  durationOf,
  is,
  isList,
  memoize,
  type Param,
  type Signal,
} from '../../graph/index.js';
import { registeredTable } from '../sources/registered-table.js';
import { harmonicsOf, mipmapOf, scaleFrom } from './harmonics.js';
import { readMipmap } from './mipmap.js';

const TABLE = is.kind<ArrayLike<number> | string>(
  'an array of samples or a registered name',
  (value) => typeof value === 'string' || isList(value),
);
const LENGTH = is.integer({ min: 1, max: 65_536 });

const oscillator = memoize((octave: number) =>
  defineNode(
    'wavetable',
    { params: ['amp', 'freq'], tables: ['mipmap'] },
    (k, { amp, freq, mipmap }) => {
      const frequency = freq.abs().mul(k.sampleRate.reciprocal());
      return readMipmap(mipmap, scaleFrom(octave), frequency, k.phase(freq).centred()).mul(amp);
    },
  ),
);

type Prepared = ReturnType<typeof mipmapOf> & { readonly samples: readonly number[] };

/** Notes that play one array share one mipmap, until the array is changed. */
const prepared = new WeakMap<ArrayLike<number>, Prepared>();

function prepare(cycle: ArrayLike<number>): Prepared {
  checkOne('wavetable', 'the length of table', cycle.length, LENGTH);
  const known = prepared.get(cycle);
  const isCurrent =
    known?.samples.length === cycle.length && known.samples.every((x, i) => x === cycle[i]);
  if (isCurrent) return known;
  const samples = checkEach('wavetable', 'table', Array.from(cycle), is.number());
  const fresh = { samples, ...mipmapOf(harmonicsOf(samples)) };
  prepared.set(cycle, fresh);
  return fresh;
}

/**
 * An oscillator that plays one cycle of any wave, band-limited: the smooth curve through the
 * table's samples, less the harmonics that would pass Nyquist. Those below two thirds of Nyquist
 * are at their full level, and the others fade out as the pitch rises. It ends when `amp` does.
 *
 * @param table One cycle, of 1 to 65,536 samples, or a name given to `register`. It is copied.
 * @param amp Linear amplitude.
 * @param freq In Hz.
 * @example
 * wavetable([0, 1, 0.3, 0.6, 0, -0.6, -0.3, -1], 0.3, 220);
 */
export function wavetable(table: ArrayLike<number> | string, amp: Param, freq: Param): Signal {
  check('wavetable', { table, amp, freq }, { table: TABLE, amp: is.param(), freq: is.param() });
  const cycle = typeof table === 'string' ? registeredTable('wavetable', table) : table;
  const { table: mipmap, octave } = prepare(cycle);
  return oscillator(octave)(amp, freq, mipmap, { duration: durationOf(amp) });
}
