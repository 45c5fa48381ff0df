import type { Mishap } from '../../graph/live/desk.js';
import { describeFault } from '../../graph/run/faults.js';
import { messageOf } from '../format.js';

export function describeMishap(mishap: Mishap, sampleRate: number): string {
  return mishap.type === 'reset'
    ? describeFault(mishap.node, mishap.frame / sampleRate)
    : `the slot "${mishap.slot}" has failed: ${messageOf(mishap.error)}`;
}
