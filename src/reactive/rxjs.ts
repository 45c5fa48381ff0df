import type { Observable, Subscriber, TeardownLogic } from 'rxjs';

type RxjsLoader = () => Pick<typeof import('rxjs'), 'Observable'>;

let loadRxjs: RxjsLoader;

/** Each entry point has its own way. In Node.js it takes 150 ms, so it waits until wanted. */
export function installRxjs(loader: RxjsLoader): void {
  loadRxjs = loader;
}

export function observable<Value>(
  subscribe: (subscriber: Subscriber<Value>) => TeardownLogic,
): Observable<Value> {
  return new (loadRxjs().Observable)(subscribe);
}
