/** One cycle of a wave, as a function of its phase in [0, 2π). */
export type Waveform = (phase: number) => number;

/** The phase in cycles, wrapped into [0, 1). */
function inCycles(phase: number): number {
  const cycles = phase / (2 * Math.PI);
  return cycles - Math.floor(cycles);
}

/**
 * Plain functions of a phase in radians, between −1 and 1, for `generateMelody` or `map`. `square`
 * starts high, `saw` and `triangle` rise from −1, `pulse` is high for 30% of its cycle, and
 * `softSquare` is tanh(5·sin(phase)).
 *
 * @example
 * generateMelody(['C4', 'E4', 'G4'], 120, { waveform: waveforms.triangle });
 */
export const waveforms = Object.freeze({
  sine: (phase: number): number => Math.sin(phase),
  square: (phase: number): number => (inCycles(phase) < 0.5 ? 1 : -1),
  saw: (phase: number): number => 2 * inCycles(phase) - 1,
  triangle: (phase: number): number => 1 - Math.abs(4 * inCycles(phase) - 2),
  pulse: (phase: number): number => (inCycles(phase) < 0.3 ? 1 : -1),
  softSquare: (phase: number): number => Math.tanh(5 * Math.sin(phase)),
});
