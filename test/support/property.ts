import fc from 'fast-check';

/** `npm run test:deep` sets this. It multiplies the runs, and draws fresh seeds. */
const depth = Number(process.env.WAVEGRAPH_DEPTH ?? 0);

/** fast-check settings: seeded and quick, unless the deep run is on. */
export function propertySettings(numRuns: number) {
  return depth > 0 ? { numRuns: numRuns * depth } : { numRuns, seed: 20_240_607 };
}

export function assertProperty<Values>(property: fc.IProperty<Values>, numRuns = 100) {
  fc.assert(property, propertySettings(numRuns));
}
