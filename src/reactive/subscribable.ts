import { is } from '../../graph/index.js';

/** An RxJS observable, or anything else that takes an observer in the same way. */
export interface Subscribable<Value> {
  subscribe(observer: {
    next(value: Value): void;
    error(error: unknown): void;
    complete(): void;
  }): { unsubscribe(): void };
}

export const isSubscribable = is.kind(
  'an observable',
  (value) => typeof (value as Subscribable<unknown> | undefined)?.subscribe === 'function',
);
