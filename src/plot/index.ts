export type { PictureOptions } from './figure.js';
export type { SpectrogramOptions } from './levels.js';
export { spectrogramPng, waveformPng } from './pictures.js';
export type { PlotSource } from './source.js';
export { sketch, spectrogramText, waveformText, type TerminalOptions } from './terminal.js';
