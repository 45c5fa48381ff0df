export interface Tick {
  /** From 0 at the axis's start to 1 at its end. */
  readonly place: number;
  readonly label: string;
}

/** The least round number that is at least `value`. */
function roundUp(value: number, mantissas = [1, 2, 5, 10]): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  // The margin keeps a 32-bit 0.2, which is a little more, from counting as above 0.2.
  return decade * mantissas.find((mantissa) => mantissa * decade >= value * (1 - 1e-6))!;
}

/** The half-height of an amplitude axis that holds this peak. */
export function amplitudeLimit(peak: number): number {
  return peak === 0 ? 1 : roundUp(peak, [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8, 10]);
}

export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(6));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  return (plain ? String(rounded) : rounded.toExponential()).replace('-', '−');
}

/** Ticks on round values, with about `most` steps at most. */
export function linearTicks(from: number, to: number, most: number, format = formatNumber): Tick[] {
  return ticksEvery(roundUp((to - from) / Math.max(1, most)), from, to, format);
}

function ticksEvery(step: number, from: number, to: number, format: typeof formatNumber): Tick[] {
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => {
    const value = (first + index) * step;
    return { place: (value - from) / (to - from), label: format(value) };
  });
}

export function timeAxis(seconds: number, most: number): { unit: string; ticks: Tick[] } {
  if (seconds < 0.5) return { unit: 'ms', ticks: linearTicks(0, 1000 * seconds, most) };
  if (seconds <= 120) return { unit: 's', ticks: linearTicks(0, seconds, most) };
  const least = seconds / Math.max(1, most);
  const step = [1, 2, 5, 10, 15, 30].find((each) => each >= least) ?? 60 * roundUp(least / 60);
  const clock = (time: number): string =>
    `${Math.floor(time / 60)}:${String(time % 60).padStart(2, '0')}`;
  return { unit: 'min', ticks: ticksEvery(step, 0, seconds, clock) };
}

export class FrequencyAxis {
  constructor(
    readonly lowHz: number,
    readonly highHz: number,
    readonly logarithmic: boolean,
  ) {}

  hzAt(place: number): number {
    const { lowHz, highHz } = this;
    return this.logarithmic ? lowHz * (highHz / lowHz) ** place : lowHz + (highHz - lowHz) * place;
  }

  ticks(most: number): Tick[] {
    const { lowHz, highHz } = this;
    const decades = Math.log10(highHz / lowHz);
    const format = (hz: number): string =>
      hz < 1000 ? formatNumber(hz) : `${formatNumber(hz / 1000)}k`;
    if (!this.logarithmic) return linearTicks(lowHz, highHz, most, format);
    const mantissas = most >= 3 * decades ? [1, 2, 5] : most >= 2 * decades ? [1, 3] : [1];
    const values =
      decades < 1
        ? linearTicks(lowHz, highHz, most / 2).map(({ place }) => lowHz + place * (highHz - lowHz))
        : [1, 10, 100, 1e3, 1e4, 1e5].flatMap((decade) => mantissas.map((each) => each * decade));
    return values
      .filter((hz) => hz >= lowHz && hz <= highHz)
      .map((hz) => ({ place: Math.log10(hz / lowHz) / decades, label: format(hz) }));
  }
}
