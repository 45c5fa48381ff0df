import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { onTestFinished, vi } from 'vitest';
import type { Recording } from '../../nodes/sources/recording.js';

type Part = string | number[] | Uint8Array;

export const bytes = (...parts: Part[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** Integers of one width, signed or not. */
export function integers(width: number, values: number[], little = true) {
  const each = values.map((value) => {
    const digits = Buffer.alloc(8);
    digits.writeBigInt64LE(BigInt(value));
    return little ? digits.subarray(0, width) : digits.subarray(0, width).reverse();
  });
  return bytes(...each);
}

export function chunk(id: string, body: Part, { size = body.length, little = true } = {}) {
  return bytes(id, integers(4, [size], little), body, body.length % 2 ? [0] : []);
}

export function format({ code = 1, channels = 1, rate = 8000, bits = 16, little = true } = {}) {
  const block = (channels * Math.ceil(bits / 8)) % 65536;
  const body = bytes(
    integers(2, [code, channels], little),
    integers(4, [rate, rate * block], little),
    integers(2, [block, bits], little),
  );
  return chunk('fmt ', body, { little });
}

export const wav = (...chunks: Part[]) => chunk('RIFF', bytes('WAVE', ...chunks));

export function written(path: string, content: Uint8Array | string) {
  writeFileSync(path, content);
  return path;
}

/** A different chirp in each channel, so that no shift in time or swap of channels goes unseen. */
export function chirps(channels: number, frames: number) {
  return Array.from({ length: channels }, (_, channel) =>
    Float32Array.from(
      { length: frames },
      (_, i) => 0.7 * Math.sin(0.02 * (channel + 1) * i + (0.1 * i * i) / frames),
    ),
  );
}

/** Audio in blocks that overwrite each other, as the engine's do. */
export function audioOf(samples: Float32Array[], sampleRate = 44100, blockFrames = 509) {
  const frames = samples[0].length;
  function* blocks() {
    const reused = samples.map(() => new Float32Array(blockFrames));
    for (let start = 0; start < frames; start += blockFrames) {
      reused.forEach((block, i) => block.set(samples[i].subarray(start, start + blockFrames)));
      yield reused.map((block) => block.subarray(0, Math.min(blockFrames, frames - start)));
    }
  }
  return { sampleRate, channels: samples.length, frames, blocks: blocks() };
}

export function readAll(file: Recording, blockFrames = 1021) {
  const samples = Array.from({ length: file.channels }, () => new Float32Array(file.frames));
  const reader = file.open();
  for (let start = 0; start < file.frames; start += blockFrames) {
    const count = Math.min(blockFrames, file.frames - start);
    reader.read(
      start,
      count,
      samples.map((channel) => channel.subarray(start)),
    );
  }
  reader.close();
  return samples;
}

/** Infinite if the shapes differ, and NaN if a sample is. */
export function largestDifference(one: Float32Array[], other: Float32Array[]) {
  if (one.length !== other.length || one[0].length !== other[0].length) return Infinity;
  let largest = 0;
  one.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; i++) {
      largest = Math.max(largest, Math.abs(samples[i] - other[channel][i]));
    }
  });
  return largest;
}

export function run(program: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(program, args, { maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}: ${stderr}`);
  return { stdout, stderr: String(stderr) };
}

export const ffmpeg = (...args: string[]) => run('ffmpeg', '-v', 'warning', '-y', ...args);

export function deinterleave(raw: Uint8Array, channels: number) {
  const floats = new Float32Array(new Uint8Array(raw).buffer);
  return Array.from({ length: channels }, (_, channel) =>
    Float32Array.from(
      { length: floats.length / channels },
      (_, i) => floats[i * channels + channel],
    ),
  );
}

export function readByFfmpeg(path: string, channels: number) {
  return deinterleave(ffmpeg('-i', path, '-f', 'f32le', '-').stdout, channels);
}

/** Collects the warnings of the current test. */
export function captureWarnings() {
  const warnings: string[] = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => void warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

/** Node.js arguments that run a script, which imports from src/files/, as a process of its own. */
export function scriptArguments(name: string, contents: string) {
  const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
  // Inside the package, where its dependencies and its worker can be found.
  const outfile = here(`../../dist/chunks/test-${name}.js`);
  buildSync({
    stdin: { contents, resolveDir: here('../../src/files') },
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  return [outfile];
}
