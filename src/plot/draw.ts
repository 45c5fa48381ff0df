// Joins the pictures to files and the terminal, for the command and the REPL.
import { writeFileSync } from 'node:fs';
import { checkOne } from '../../graph/index.js';
import { isPath, withExtension } from '../files/paths.js';
import { cannotSave } from '../files/system-errors.js';
import type { Sound } from '../sinks/sound.js';
import { spectrogramPng, waveformPng } from './pictures.js';
import { rollPng } from './roll-picture.js';
import type { SpectrogramOptions } from './spectrogram.js';
import { subjectOf, textOf, type PlotKind, type PlotOptions, type Subject } from './subject.js';

function pngOf(subject: Subject): Uint8Array {
  if (subject.kind === 'roll') return rollPng(subject.roll, subject.settings);
  return (subject.kind === 'plot' ? waveformPng : spectrogramPng)(subject.source, subject.settings);
}

function writePicture(path: string | URL, png: Uint8Array): string {
  // Adding the ending also means that a slip can never overwrite a sound or a patch.
  const name = withExtension(path, '.png');
  try {
    writeFileSync(name, png);
  } catch (cause) {
    throw cannotSave(name, cause);
  }
  return name;
}

/** Draws to a PNG file and returns its name, or with no path returns text for the terminal. */
export function draw(
  kind: PlotKind,
  sound: Sound,
  path?: string | URL,
  options?: PlotOptions & SpectrogramOptions,
): string {
  checkOne(kind, 'path', path, isPath.optional);
  const subject = subjectOf(kind, sound, options);
  if (path !== undefined) return writePicture(path, pngOf(subject));
  const { stdout } = process;
  return textOf(subject, stdout.columns || 80, stdout.isTTY && stdout.hasColors(256));
}
