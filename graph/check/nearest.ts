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

/** Two names are closer if one contains the other. */
function distanceBetween(name: string, choice: string): number {
  const [typed, meant] = [name.toLowerCase().slice(0, 80), choice.toLowerCase()];
  const overlaps =
    Math.min(typed.length, meant.length) > 2 && (meant.includes(typed) || typed.includes(meant));
  return editDistance(typed, meant) / (overlaps ? 4 : 1);
}

/** The choice that `name` is most likely a slip for. */
export function nearest(name: string, choices: readonly string[]): string | undefined {
  const distances = choices.map((choice) => distanceBetween(name, choice));
  return choices[distances.indexOf(Math.min(...distances))];
}

/** The end of an error message about an unknown name. It guesses only if half the letters are right. */
export function suggest(name: string, choices: readonly string[]): string {
  const meant = nearest(name, choices);
  if (meant === undefined) return 'There are none to choose from';
  const isNear = distanceBetween(name, meant) <= Math.max(name.length, meant.length) / 2;
  return `${isNear ? `Did you mean "${meant}"? ` : ''}The choices are ${choices.join(', ')}`;
}
