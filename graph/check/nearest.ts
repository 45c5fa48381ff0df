/** Levenshtein's distance: the fewest insertions, deletions and changes that turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    }
    above = row;
  }
  return above[b.length];
}

/** The choice that `name` is most likely a slip for. It is close if one contains the other. */
export function nearest(name: string, choices: readonly string[]): string | undefined {
  const typed = name.toLowerCase().slice(0, 80);
  const distances = choices.map((choice) => {
    const meant = choice.toLowerCase();
    const overlaps =
      Math.min(typed.length, meant.length) > 2 && (meant.includes(typed) || typed.includes(meant));
    return editDistance(typed, meant) / (overlaps ? 4 : 1);
  });
  return choices[distances.indexOf(Math.min(...distances))];
}

/** The end of an error message about an unknown name. */
export function suggest(name: string, choices: readonly string[]): string {
  if (choices.length === 0) return 'There are none to choose from';
  return `Did you mean "${nearest(name, choices)}"? The choices are ${choices.join(', ')}`;
}
