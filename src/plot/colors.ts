export type Color = readonly [red: number, green: number, blue: number];

export const BACKGROUND: Color = [20, 22, 31];
export const PANEL: Color = [11, 12, 20];
export const GRID: Color = [38, 42, 57];
export const LABEL: Color = [166, 174, 194];
export const TITLE: Color = [236, 239, 247];
export const CHANNEL_COLORS: readonly Color[] = [
  [72, 190, 230],
  [250, 150, 90],
  [120, 210, 140],
  [200, 140, 240],
];

/** Rises steadily in lightness, so that it reads in grey and to colour-blind eyes too. */
const HEAT: readonly Color[] = [
  PANEL,
  [36, 20, 84],
  [96, 28, 128],
  [166, 48, 122],
  [228, 84, 92],
  [252, 160, 84],
  [255, 248, 200],
];

/** The colour of a level from 0 to 1. */
export function heat(level: number): Color {
  const place = level * (HEAT.length - 1);
  const stop = Math.min(Math.floor(place), HEAT.length - 2);
  return blend(HEAT[stop], HEAT[stop + 1], place - stop);
}

export function blend(from: Color, to: Color, share: number): Color {
  const part = (index: number): number => from[index] + share * (to[index] - from[index]);
  return [part(0), part(1), part(2)];
}
