let collected: string[] | undefined;

/** Tells the user of something that did not stop the work: clipping, a reset, a short file. */
export function warn(message: string): void {
  if (collected) collected.push(message);
  else console.warn(`wavegraph: ${message}`);
}

/** Runs synchronous `work`, and returns its warnings instead of showing them. */
export function collectWarnings<Result>(work: () => Result): {
  result: Result;
  warnings: string[];
} {
  const outer = collected;
  const warnings: string[] = [];
  collected = warnings;
  try {
    return { result: work(), warnings };
  } finally {
    collected = outer;
  }
}
