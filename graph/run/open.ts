import { Inlets } from '../live/inlets.js';
import { Patchbay } from '../live/patchbay.js';
import type { Program } from '../plan/plan.js';
import { warn } from '../warn.js';
import { describeFault, firstFaults } from './faults.js';
import { Machine } from './machine.js';
import { blockFramesAt } from './stage.js';
import { Stream } from './stream.js';

/** Starts a program on a machine of its own. Its live inputs are plugged in until it is closed. */
export function openStream(program: Program, blockSize?: number): Stream {
  const { sampleRate } = program;
  const machine = Machine.borrow();
  const now = (): number => stream.position;
  const onFault = firstFaults(now, (name) => warn(describeFault(name, now() / sampleRate)));
  const inlets = new Inlets(now);
  const blockFrames = blockFramesAt(sampleRate, blockSize);
  const stage = { machine, program, inlets, blockFrames, onFault };
  const stream: Stream = new Stream(stage, program.root, 0, () => {
    machine.giveBack();
    lease.release();
  });
  const lease = new Patchbay(sampleRate, (message) => inlets.receive(message)).lease();
  lease.cover(program);
  return stream;
}
