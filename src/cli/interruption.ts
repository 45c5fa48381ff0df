const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ctrl-C, a kill, or a terminal that has closed. */
export class Interruption extends Error {
  constructor(readonly signal: (typeof SIGNALS)[number]) {
    super(`Stopped by ${signal}`);
  }
}

/** Lets `work` tidy up when the process is told to end. A second request ends it at once. */
export async function interruptibly<Result>(
  work: (interrupted: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  function stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  function interrupt(signal: Interruption['signal']): void {
    stopListening();
    controller.abort(new Interruption(signal));
  }
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
  }
}
