let label: string | undefined;

/**
 * Gives every signal built inside `build` this name, so that a warning about a part of `chorus`
 * speaks of `chorus`. The outermost name wins.
 */
export function named<Result>(name: string, build: () => Result): Result {
  const outer = label;
  label ??= name;
  try {
    return build();
  } finally {
    label = outer;
  }
}

export function currentLabel(): string | undefined {
  return label;
}
