import { inspect, types } from 'node:util';
import * as library from '../entries/index.js';
import { printable } from '../format.js';
import { hintFor } from './hints.js';
import { placeOf } from './patch/places.js';

/** Code that ran in node:vm throws errors of another realm, and a patch may throw plain text. */
function wordsOf(error: unknown): string {
  if (types.isNativeError(error) || error instanceof Error) return error.message;
  return typeof error === 'string' ? error : inspect(error);
}

/** The end of a message that quotes a pattern's text, with a caret beneath. */
const QUOTATION = /(?=\n {2}.*\n +\^$)/;

/**
 * Anything thrown, as one line and any text that it points into. If a patch was running, it starts
 * with that file and line.
 *
 * @param exported What an import of `wavegraph` gives.
 * @param inScope Further names that a mistyped one may have meant.
 */
export function describeFailure(
  error: unknown,
  exported = Object.keys(library),
  inScope?: readonly string[],
): string {
  const place = placeOf(error);
  const [message, quotation = ''] = wordsOf(error).split(QUOTATION);
  const hint = hintFor(message, exported, inScope);
  const line = `${place ? `${place}: ` : ''}${message}${hint ? `. ${hint}` : ''}`;
  return printable(line.replace(/\s*\n\s*/g, ' ')) + quotation.replace(/.+/g, printable);
}
