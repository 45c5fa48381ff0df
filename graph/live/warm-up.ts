import { createChannels } from '../frames.js';
import { Performer, type Command, type Performance } from './performer.js';

const FRAMES_A_BLOCK = 256;
const BLOCKS = 100;
const BLOCKS_BETWEEN_SWAPS = 25;
const MOST_MILLISECONDS = 150;

/**
 * Plays the opening commands to nobody, swapping each slot for itself now and then. Code is slowest
 * the first few times that it runs, and would make the first blocks and the first edit late.
 */
export function warmUp(performance: Performance, opening: readonly Command[]): void {
  const performer = new Performer({ ...performance, waitsForFeed: false }, () => {});
  const block = createChannels(performance.channels, FRAMES_A_BLOCK);
  const deadline = Date.now() + MOST_MILLISECONDS;
  for (const command of opening) performer.receive(command);
  for (let count = 1; count <= BLOCKS && Date.now() < deadline; count++) {
    performer.render(FRAMES_A_BLOCK, block);
    if (count % BLOCKS_BETWEEN_SWAPS > 0) continue;
    for (const command of opening) {
      if (command.type === 'slot') {
        performer.receive({ ...command, grid: undefined, fadeFrames: 4 * FRAMES_A_BLOCK });
      }
    }
  }
}
