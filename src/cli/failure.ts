import { inspect } from 'node:util';
import { printable } from './format.js';
import { placeOf } from './patch/places.js';

/** Anything thrown, as one line. If a patch was running, that starts with its file and line. */
export function describeFailure(error: unknown): string {
  const place = placeOf(error);
  const message =
    error instanceof Error ? error.message : typeof error === 'string' ? error : inspect(error);
  return printable(`${place ? `${place}: ` : ''}${message}`.replace(/\s*\n\s*/g, ' '));
}
