export { aliasing, thd } from './distortion.js';
export { gainToDb, largestStep, rms } from './level.js';
export { pitch } from './pitch.js';
export { frequencyResponse, type ResponsePoint } from './response.js';
export type { Samples } from './samples.js';
export { spectrum, type Spectrum } from './spectrum.js';
