// What a page and its worklet agree on.
import type { Command, Performance, Report } from '../../graph/live/performer.js';

export const PROCESSOR_NAME = 'wavegraph';

export interface WorkletSetup {
  readonly performance: Performance;
  /** All that was sent before the node existed. By its port they could miss an offline render. */
  readonly commands: readonly Command[];
}

export type WorkletReport = Report | { readonly type: 'ended' };
