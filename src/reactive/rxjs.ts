import { createRequire } from 'node:module';
import type { Observable, Subscriber, TeardownLogic } from 'rxjs';

/** Makes an RxJS observable. Loading RxJS takes 150 ms, so that waits until one is wanted. */
export function observable<Value>(
  subscribe: (subscriber: Subscriber<Value>) => TeardownLogic,
): Observable<Value> {
  const rxjs = createRequire(import.meta.url)('rxjs') as typeof import('rxjs');
  return new rxjs.Observable(subscribe);
}
