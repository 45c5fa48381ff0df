// Wind chimes that never repeat. Notes are made only as they are needed, so it can play for days.
import { midiToHz, pluck, sequence } from 'wavegraph';

const scale = [57, 60, 62, 64, 67, 69, 72, 74, 76, 79];

function* chimes() {
  // The logistic map is chaotic, and yet the same on every render.
  for (let time = 0, x = 0.3; ; time += x > 0.7 ? 0.18 : 0.36) {
    x = 3.99 * x * (1 - x);
    const freq = midiToHz(scale[Math.floor(x * scale.length)]);
    yield {
      time,
      signal: pluck(freq).pan(1.6 * x - 0.8),
    };
  }
}

export default sequence(chimes, { channels: 2 }).reverb({ decay: 4 });
