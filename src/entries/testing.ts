export {
  aliasing,
  frequencyResponse,
  largestStep,
  pitch,
  rms,
  spectrum,
  thd,
} from '../analysis/index.js';
export type { ResponsePoint, Samples, Spectrum } from '../analysis/index.js';
export * from '../testing/assertions.js';
export { arbGraph, type GraphOptions } from '../testing/graphs.js';
export { arbSignal, type SignalOptions } from '../testing/inputs.js';
export { arbParam, type ParamRange } from '../testing/params.js';
export type { AssertOptions, Effect } from '../testing/search.js';
export { arbBlockSize, arbSampleRate, type SampleRateRange } from '../testing/settings.js';
