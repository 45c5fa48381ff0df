import { axis, MARGIN, type Screen } from './screen.js';

const [LOWEST_HZ, HIGHEST_HZ] = [20, 20_000];
const FLOOR_DB = -100;

/** An analyser shows a full-scale sine at its Blackman window's mean, 0.42, halved between ±f. */
const FULL_SCALE_DB = 20 * Math.log10(0.42 / 2);

/**
 * The level between two places, counted in bins: that of the loudest there, or else interpolated.
 */
function levelBetween(decibels: Float32Array, from: number, to: number): number {
  const at = (bin: number): number => Math.max(FLOOR_DB, decibels[bin] - FULL_SCALE_DB);
  const below = Math.floor(from);
  let level = at(below) + (from - below) * (at(below + 1) - at(below));
  for (let bin = below + 1; bin < to; bin++) level = Math.max(level, at(bin));
  return level;
}

/** Draws an analyser's bins over a logarithmic axis. A full-scale sine reaches 0 dB. */
export function drawSpectrum(screen: Screen, decibels: Float32Array, sampleRate: number): void {
  screen.clear();
  const [left, right] = [MARGIN.left, screen.width - MARGIN.right];
  const x = axis(Math.log(LOWEST_HZ), Math.log(HIGHEST_HZ), left, right);
  const y = axis(0, FLOOR_DB, MARGIN.top, screen.height - MARGIN.bottom);
  for (let level = 0; level >= FLOOR_DB; level -= screen.height > 200 ? 20 : 50) {
    screen.gridLine(left, y(level), right, y(level));
    screen.label(String(level), left - 8, y(level), 'right');
  }
  for (const hz of screen.width > 300 ? [30, 100, 300, 1000, 3000, 10_000] : [100, 1000, 10_000]) {
    const at = x(Math.log(hz));
    screen.gridLine(at, y(0), at, y(FLOOR_DB));
    screen.label(hz < 1000 ? String(hz) : `${hz / 1000}k`, at, y(FLOOR_DB) + 12, 'center');
  }

  const logHzAt = axis(left, right, Math.log(LOWEST_HZ), Math.log(HIGHEST_HZ));
  const binAt = (pixel: number) => (Math.exp(logHzAt(pixel)) * 2 * decibels.length) / sampleRate;
  const points: [number, number][] = [];
  for (let pixel = left; pixel <= right; pixel++) {
    points.push([pixel, y(levelBetween(decibels, binAt(pixel), binAt(pixel + 1)))]);
  }

  const { pen } = screen;
  const color = screen.color('left');
  screen.line(points, color);
  pen.lineTo(right, y(FLOOR_DB));
  pen.lineTo(left, y(FLOOR_DB));
  const glow = pen.createLinearGradient(0, y(0), 0, y(FLOOR_DB));
  glow.addColorStop(0, `${color}99`);
  glow.addColorStop(1, `${color}08`);
  pen.fillStyle = glow;
  pen.fill();
}
