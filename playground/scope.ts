import { axis, MARGIN, type Screen } from './screen.js';

const SHOWN_SECONDS = 0.02;
const TICK_SECONDS = 0.005;

/**
 * Of the starts that leave `count` frames, the one just before the highest peak where the wave
 * rises through 0.
 */
function steadyStart(samples: Float32Array, count: number): number {
  const last = samples.length - count;
  const first = Math.max(0, last - count);
  let start = last;
  for (let frame = last; frame > first; frame--) if (samples[frame] > samples[start]) start = frame;
  while (start > 0 && samples[start] > 0) start--;
  return start;
}

/** Draws the latest 20 ms of two channels, so that a steady tone stands still. */
export function drawScope(screen: Screen, [left, right]: Float32Array[], sampleRate: number): void {
  screen.clear();
  const x = axis(0, SHOWN_SECONDS, MARGIN.left, screen.width - MARGIN.right);
  const y = axis(1, -1, MARGIN.top, screen.height - MARGIN.bottom);
  for (const level of screen.height > 200 ? [1, 0.5, 0, -0.5, -1] : [1, 0, -1]) {
    screen.gridLine(x(0), y(level), x(SHOWN_SECONDS), y(level));
    screen.label(String(level), x(0) - 8, y(level), 'right');
  }
  for (let tick = 0; tick <= SHOWN_SECONDS / TICK_SECONDS; tick++) {
    const at = x(tick * TICK_SECONDS);
    screen.gridLine(at, y(1), at, y(-1));
    screen.label(tick ? String(tick * TICK_SECONDS * 1000) : '0 ms', at, y(-1) + 12, 'center');
  }

  const count = Math.round(SHOWN_SECONDS * sampleRate);
  const start = steadyStart(left, count);
  const trace = (samples: Float32Array) =>
    Array.from(
      samples.subarray(start, start + count),
      (sample, frame) => [x(frame / sampleRate), y(sample)] as const,
    );
  screen.line(trace(right), screen.color('right'));
  screen.line(trace(left), screen.color('left'));
}
