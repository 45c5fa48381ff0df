import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test, type TestContext } from 'vitest';
import { openAudioFile } from '../../src/files/open.js';
import { writeWavFile } from '../../src/files/writing/file.js';
import { scratchFolder } from '../support/scratch.js';
import { needs } from '../support/tools.js';
import {
  audioOf,
  bytes,
  captureWarnings,
  chirps,
  ffmpeg,
  largestDifference,
  readAll,
  readByFfmpeg,
  run,
  scriptArguments,
  written,
} from './support.js';

const scratch = scratchFolder();
/** Several segments of every format, and a multiple of no block size. */
const FRAMES = 200_003;
/** Two float decoders of one lossy stream agree to within half a step of 16 bits. */
const DECODER_TOLERANCE = 2 ** -16;

const [mono, stereo, surround] = ['mono.wav', 'stereo.wav', 'surround.wav'].map((name) =>
  scratch(name),
);
const noise = scratch('noise.wav');
beforeAll(async () => {
  // A chirp this fast folds over into noise, which packs badly: a hole takes little of it.
  const folded = Float32Array.from({ length: FRAMES }, (_, i) => 0.7 * Math.sin(i * i));
  await writeWavFile(noise, audioOf([folded]));
  await writeWavFile(mono, audioOf(chirps(1, FRAMES)), { dither: true });
  await writeWavFile(stereo, audioOf(chirps(2, FRAMES)), { format: 'int24' });
  await writeWavFile(surround, audioOf(chirps(6, 20_000)));
});

let count = 0;
/** The result is named .wav whatever it holds, as names must not matter. */
function encode(context: TestContext, command: string, source: string, ...more: string[]) {
  const [program, ...options] = [...command.split(' '), ...more];
  needs(context, program);
  const path = scratch(`encoded-${count++}.wav`);
  if (program === 'ffmpeg') ffmpeg('-i', source, ...options, path);
  else run(program, ...options, source, ...(program === 'lame' ? [] : ['-o']), path);
  return path;
}

describe('lossy formats', () => {
  test.for([
    ['lame -V2', stereo],
    ['lame -b 64', mono],
    ['lame -p -b 128', stereo],
    ['ffmpeg -f mp3', stereo],
    ['oggenc', stereo],
    ['oggenc -q -1', mono],
    ['oggenc', surround],
    ['ffmpeg -f ogg -c:a libvorbis', stereo],
  ])('%s keeps the length and the channels', ([command, source], context) => {
    needs(context, 'ffmpeg');
    const warnings = captureWarnings();
    const file = openAudioFile(encode(context, command, source));
    const { frames, channels, sampleRate } = openAudioFile(source);
    expect(file).toMatchObject({ frames, channels, sampleRate });
    // ffmpeg does not always trim an end to the frame, so compare what both have.
    const expected = readByFfmpeg(file.path, channels).map((samples) =>
      samples.subarray(0, frames),
    );
    const actual = readAll(file).map((samples) => samples.subarray(0, expected[0].length));
    expect(expected[0].length).toBeGreaterThan(frames - 2048);
    expect(largestDifference(actual, expected)).toBeLessThan(DECODER_TOLERANCE);
    expect(warnings).toEqual([]);
  });

  test.for(['lame -t', 'lame -b 8 --resample 8', 'lame -V9 --resample 22.05', 'ffmpeg -f mp2'])(
    '%s reads as ffmpeg reads it',
    (command, context) => {
      needs(context, 'ffmpeg');
      const warnings = captureWarnings();
      const path = encode(context, command, stereo);
      const file = openAudioFile(path);
      const decoder = command.endsWith('mp2') ? ['-c:a', 'mp2float'] : [];
      ffmpeg(...decoder, '-i', path, '-c:a', 'pcm_f32le', scratch('reference.wav'));
      const expected = readAll(openAudioFile(scratch('reference.wav')));
      expect(largestDifference(readAll(file), expected)).toBeLessThan(DECODER_TOLERANCE);
      expect(warnings).toEqual([]);
    },
  );

  test('a click in an MP3 stays on its frame', async (context) => {
    const click = new Float32Array(30_000).fill(0.9, 12_345, 12_346);
    const source = await writeWavFile(scratch('click'), audioOf([click]));
    const [samples, ...others] = readAll(openAudioFile(encode(context, 'lame -b 192', source)));
    expect([samples.length, others.length]).toEqual([30_000, 0]);
    expect(samples.indexOf(Math.max(...samples))).toBe(12_345);
  });

  test('chained Vorbis streams follow each other', (context) => {
    const paths = [1, 2].map((serial) => encode(context, `oggenc -s ${serial}`, mono));
    const [one] = readAll(openAudioFile(paths[0]));
    const chain = written(scratch('chain.ogg'), bytes(...paths.map((path) => readFileSync(path))));
    const expected = Float32Array.from([...one, ...one]);
    expect(largestDifference(readAll(openAudioFile(chain)), [expected])).toBe(0);
  });
});

describe('FLAC', () => {
  test.for([
    ['flac', mono],
    ['flac -8', stereo],
    ['flac -b 1000', stereo],
    ['flac', surround],
    ['ffmpeg -f flac', stereo],
  ])('%s is bit-exact', ([command, source], context) => {
    const warnings = captureWarnings();
    const actual = readAll(openAudioFile(encode(context, command, source)));
    expect(largestDifference(actual, readAll(openAudioFile(source)))).toBe(0);
    expect(warnings).toEqual([]);
  });

  test('at a rate that only the stream header can give', async (context) => {
    const source = await writeWavFile(scratch('odd-rate'), audioOf(chirps(1, 9000), 100_001));
    const file = openAudioFile(encode(context, 'flac --lax', source));
    expect(file.sampleRate).toBe(100_001);
    expect(largestDifference(readAll(file), readAll(openAudioFile(source)))).toBe(0);
  });

  test('written to a pipe, with no length in its header', (context) => {
    needs(context, 'ffmpeg');
    const path = written(scratch('piped'), ffmpeg('-i', mono, '-f', 'flac', '-').stdout);
    expect(largestDifference(readAll(openAudioFile(path)), readAll(openAudioFile(mono)))).toBe(0);
  });
});

describe.for([
  ['mp3', 'lame'],
  ['flac', 'flac'],
  ['ogg', 'oggenc'],
] as const)('%s', ([format, program]) => {
  let path: string;
  const encoded = (context: TestContext) => (path ??= encode(context, program, stereo));

  test('has tags', (context) => {
    const tags = ['-metadata', 'title=Étude 音', '-metadata', 'artist=Nobody'];
    const file = openAudioFile(encode(context, `ffmpeg -t 0.1 -f ${format}`, mono, ...tags));
    expect(file.info()).toMatchObject({ format, tags: { title: 'Étude 音', artist: 'Nobody' } });
  });

  test('seeks to the same samples, with many readers at once', (context) => {
    const file = openAudioFile(encoded(context));
    const whole = readAll(file);
    const readers = [file.open(), file.open(), file.open()];
    const starts = [FRAMES - 999, 65_000, 0, 131_072, 72_000, 150_001, 1];
    for (const [index, start] of starts.entries()) {
      const part = [new Float32Array(999), new Float32Array(999)];
      readers[index % readers.length].read(start, 999, part);
      expect(
        largestDifference(
          part,
          whole.map((all) => all.subarray(start, start + 999)),
        ),
      ).toBe(0);
    }
    for (const reader of readers) reader.close();
  });

  test('cut short, gives what is there and a warning', (context) => {
    const content = readFileSync(encoded(context));
    const whole = readAll(openAudioFile(encoded(context)));
    const warnings = captureWarnings();
    const file = openAudioFile(
      written(scratch('short'), content.subarray(0, 0.7 * content.length)),
    );
    expect(file.frames).toBeGreaterThan(FRAMES / 3);
    expect(
      largestDifference(
        readAll(file),
        whole.map((all) => all.subarray(0, file.frames)),
      ),
    ).toBe(0);
    expect(warnings).toEqual([expect.stringMatching(/short.*cut short/)]);
  });

  test('with a hole in it, warns and reads on', (context) => {
    const content = readFileSync(encode(context, program, noise));
    const warnings = captureWarnings();
    const middle = content.length >> 2;
    const [samples] = readAll(
      openAudioFile(written(scratch('hole'), content.fill(0, middle, middle + 5000))),
    );
    expect(samples.every(Number.isFinite)).toBe(true);
    // The noise reaches 0.7.
    expect(Math.max(...samples.subarray(-5000))).toBeGreaterThan(0.6);
    expect(warnings).toEqual([expect.stringMatching(/hole.*(damaged|cut short)/)]);
  });

  test('cut inside its header, is a clear error', (context) => {
    const stub = written(scratch('stub'), readFileSync(encoded(context)).subarray(0, 60));
    expect(() => openAudioFile(stub)).toThrow(/^Cannot read ".*stub": /);
  });
});

test.for([
  ['-f adts', /AAC/],
  ['-f ipod', /M4A/],
  ['-f opus', /Opus/],
] as const)('ffmpeg %s is refused by name', ([options, cause], context) => {
  const path = encode(context, `ffmpeg -t 0.1 ${options}`, mono);
  expect(() => openAudioFile(path)).toThrow(cause);
});

test('a reader that is never closed does not keep the process alive', (context) => {
  const script = `
    import { openAudioFile } from './open.js';
    const samples = new Float32Array(100);
    openAudioFile(process.argv[2]).open().read(0, 100, [samples]);
    console.log(Math.max(...samples).toFixed(1));`;
  const args = [...scriptArguments('exit', script), encode(context, 'flac', mono)];
  const { status, stdout } = spawnSync(process.execPath, args, { timeout: 20_000 });
  expect([status, String(stdout)]).toEqual([0, '0.7\n']);
});
