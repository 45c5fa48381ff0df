import type { Color } from './colors.js';
import { letter, type Point } from './lettering.js';

export interface TextStyle {
  readonly size: number;
  readonly color: Color;
  /** Which point of the text is placed: 0 is its start, 0.5 its middle and 1 its end. */
  readonly anchor?: number;
  readonly upwards?: boolean;
}

const SCANLINES_PER_PIXEL = 8;
/** Half the height of a digit, in ems. */
const HALF_CAP_HEIGHT = 0.35;

/** RGB pixels, with anti-aliased rectangles and text. What falls outside is clipped. */
export class Canvas {
  readonly pixels: Uint8ClampedArray;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8ClampedArray(3 * width * height);
  }

  paint(x: number, y: number, color: Color, opacity = 1): void {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    for (let part = 0, at = 3 * (y * this.width + x); part < 3; part++, at++) {
      this.pixels[at] += opacity * (color[part] - this.pixels[at]);
    }
  }

  rectangle(left: number, top: number, width: number, height: number, color: Color): void {
    for (let y = Math.floor(top); y < top + height; y++) {
      for (let x = Math.floor(left); x < left + width; x++) {
        this.paint(x, y, color, cover(x, left, left + width) * cover(y, top, top + height));
      }
    }
  }

  /** The line through (x, y) runs through the middle of the digits. */
  text(text: string, x: number, y: number, { size, color, anchor = 0, upwards }: TextStyle): void {
    const { polygons, width } = letter(text, size);
    const drop = HALF_CAP_HEIGHT * size;
    // A baseline on a pixel's edge keeps the letters crisp.
    const place = ([along, down]: Point): Point =>
      upwards
        ? [Math.round(x + drop) + down, y + anchor * width - along]
        : [x - anchor * width + along, Math.round(y + drop) + down];
    this.#fill(
      polygons.map((polygon) => polygon.map(place)),
      color,
    );
  }

  /** Fills by the non-zero winding rule. */
  #fill(polygons: readonly Point[][], color: Color): void {
    const ys = polygons.flat().map(([, y]) => y);
    const top = Math.floor(ys.reduce((least, y) => Math.min(least, y), Infinity));
    const bottom = ys.reduce((most, y) => Math.max(most, y), -Infinity);
    const coverage = new Float64Array(this.width);
    for (let y = top; y < bottom; y++) {
      coverage.fill(0);
      for (let line = 0.5; line < SCANLINES_PER_PIXEL; line++) {
        for (const [from, to] of spansAt(polygons, y + line / SCANLINES_PER_PIXEL)) {
          for (let x = Math.max(0, Math.floor(from)); x < Math.min(to, this.width); x++) {
            coverage[x] += cover(x, from, to) / SCANLINES_PER_PIXEL;
          }
        }
      }
      coverage.forEach((opacity, x) => opacity > 0 && this.paint(x, y, color, opacity));
    }
  }
}

/** How much of a pixel lies between two places. */
function cover(pixel: number, from: number, to: number): number {
  return Math.min(pixel + 1, to) - Math.max(pixel, from);
}

function* spansAt(polygons: readonly Point[][], y: number): Generator<[number, number]> {
  const crossings: { x: number; turn: number }[] = [];
  for (const polygon of polygons) {
    polygon.forEach(([x1, y1], index) => {
      const [x0, y0] = polygon.at(index - 1)!;
      if (y0 <= y === y1 <= y) return;
      crossings.push({ x: x0 + ((y - y0) * (x1 - x0)) / (y1 - y0), turn: Math.sign(y1 - y0) });
    });
  }
  crossings.sort((a, b) => a.x - b.x);
  let winding = 0;
  for (const [index, { x, turn }] of crossings.entries()) {
    winding += turn;
    if (winding !== 0) yield [x, crossings[index + 1].x];
  }
}
