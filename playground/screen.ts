/** A canvas that is drawn on in CSS pixels, in the colours of the style sheet. */
export class Screen {
  readonly pen: CanvasRenderingContext2D;
  readonly #style: CSSStyleDeclaration;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.pen = canvas.getContext('2d')!;
    this.#style = getComputedStyle(canvas);
  }

  get width(): number {
    return this.canvas.clientWidth;
  }

  get height(): number {
    return this.canvas.clientHeight;
  }

  color(name: 'grid' | 'label' | 'left' | 'right'): string {
    return this.#style.getPropertyValue(`--${name}`);
  }

  /** Wipes it, and fits it to its place in the page. */
  clear(): void {
    const { canvas, pen } = this;
    const [width, height] = [this.width, this.height].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
    }
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
  }

  /** Joins the points, and leaves them as the pen's path. */
  line(points: Iterable<readonly [x: number, y: number]>, color: string, thickness = 1.5): void {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: color, lineWidth: thickness, lineJoin: 'round' });
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    pen.stroke();
  }

  gridLine(x1: number, y1: number, x2: number, y2: number): void {
    const sharp = (x: number, y: number) => [Math.floor(x) + 0.5, Math.floor(y) + 0.5] as const;
    this.line([sharp(x1, y1), sharp(x2, y2)], this.color('grid'), 1);
  }

  label(text: string, x: number, y: number, textAlign: CanvasTextAlign): void {
    const font = `11px ${this.#style.fontFamily}`;
    Object.assign(this.pen, {
      font,
      textAlign,
      textBaseline: 'middle',
      fillStyle: this.color('label'),
    });
    this.pen.fillText(text.replace('-', '−'), x, y);
  }
}

/** The room around a graph, in pixels. Labels go to the left and below. */
export const MARGIN = { left: 38, right: 14, top: 8, bottom: 24 };

/** Maps `from`…`to` onto `start`…`end`. */
export function axis(from: number, to: number, start: number, end: number) {
  return (value: number): number => start + ((value - from) / (to - from)) * (end - start);
}
