// Tests for the kinds of argument that `typeof` cannot tell apart.
import { Signal } from '../signal.js';

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A path, a name or a URL. */
export function isLocation(value: unknown): value is string | URL {
  if (typeof value === 'string') return value !== '';
  // An AudioWorklet has no URL class.
  return typeof URL === 'function' && value instanceof URL;
}

/** An object that can hold options: not an array, a signal or a promise. */
export function isObject(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const isArray = Array.isArray(value) || ArrayBuffer.isView(value);
  return !isArray && !(value instanceof Signal) && !(value instanceof Promise);
}
