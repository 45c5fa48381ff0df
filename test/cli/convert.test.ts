import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fromBuffer, loudness, readInfo, readSound, save, saveAs, sinosc } from 'wavegraph';
import { writeWavFile } from '../../src/files/writing/file.js';
import { audioOf, chirps, ffmpeg, largestDifference, run as tool } from '../files/support.js';
import { decodeByOwnTool, TOOLS } from '../files/written.js';
import { channelsOf } from '../support/signals.js';
import { until } from '../support/sound-server.js';
import { needs } from '../support/tools.js';
import { patchOf, workspace } from './command.js';

const { at, write, run, start } = workspace();
const convert = (words: string) => run('convert', ...words.split(' '));
const samplesOf = (name: string, sampleRate?) => channelsOf(readSound(at(name)), { sampleRate });
const chirp = (channels = 1, sampleRate = 48_000) => fromBuffer(chirps(channels, 5000), sampleRate);
function inFolder(folder: string) {
  mkdirSync(at(folder));
  return (name: string) => at(folder, name);
}

test('a folder of 100 mixed files, three of them broken, goes to FLAC with a right report', async () => {
  const mixed = inFolder('mixed');
  const kinds = [
    ['wav', 'int16'],
    ['wav', 'int24'],
    ['wav', 'float32'],
    ['flac'],
    ['mp3'],
    ['ogg'],
  ];
  const originals = [];
  for (const [kind, format] of kinds) {
    const options = { format, tags: { title: kind } };
    originals.push(readFileSync(await saveAs(chirp(2), at(`original.${kind}`), options)));
  }
  const good = Array.from({ length: 97 }, (_, i) =>
    write(`mixed/${100 + i}.${kinds[i % 6][0]}`, originals[i % 6]),
  );
  write('mixed/110a.wav', '');
  write('mixed/150a.mp3', 'not sound');
  write('mixed/190a.flac', originals[3].subarray(0, 20));
  write('mixed/cover.jpg', 'a picture');
  write('mixed/patch.ts', 'throw new Error("never run")');

  const { status, stdout, stderr } = await convert('mixed --out-dir flac/new --to flac --jobs 3');
  const outputOf = (input) => input.replace('mixed', 'flac/new').replace(/\w+$/, 'flac');
  expect(status).toBe(1);
  expect(stdout.replace(/ \(.*\)/g, '').split('\n')).toEqual([
    ...good.map((input) => `Converted ${input} to ${outputOf(input)}`),
    expect.stringMatching(/^Converted 97 of 100 files in .*, 16 with a warning$/),
    '',
  ]);
  const floats = good.filter((_, i) => i % 6 === 2);
  expect(stderr.split('\n')).toEqual([
    ...floats.map((input) => expect.stringMatching(`^wavegraph: ${input}: FLAC .* with dither$`)),
    'wavegraph: 3 files failed:',
    ...['110a.wav', '150a.mp3', '190a.flac'].map((name) =>
      expect.stringMatching(`^  mixed/${name}: .+`),
    ),
    '',
  ]);
  expect(readdirSync(at('flac/new'))).toHaveLength(97);
  // Whichever thread made it, the same input gave the same bytes.
  good.forEach((input, i) => {
    expect(readFileSync(at(outputOf(input))).equals(readFileSync(at(outputOf(good[i % 6]))))).toBe(
      true,
    );
    expect(readFileSync(mixed(input.slice('mixed/'.length))).equals(originals[i % 6])).toBe(true);
  });
  for (const input of good.slice(0, 6)) {
    expect(readInfo(at(outputOf(input))).tags.title).toBe(input.split('.')[1]);
    expect(largestDifference(samplesOf(outputOf(input)), samplesOf(input))).toBeLessThanOrEqual(
      2 ** -16,
    );
  }
});

test('nothing is overwritten without --force, and two inputs never get one name', async () => {
  await save(chirp(), at('a.wav'));
  write('other/a.wav', readFileSync(at('a.wav')));
  write('taken/a.flac', 'old');
  const [single, batch, clash] = await Promise.all([
    convert('a.wav -o taken/a.flac'),
    convert('a.wav --out-dir taken --to flac'),
    convert('a.wav other/a.wav --out-dir clash --force'),
  ]);
  for (const { status, stderr } of [single, batch]) {
    expect([status, stderr]).toEqual([1, expect.stringContaining('exists already. Give --force')]);
  }
  expect(readFileSync(at('taken/a.flac'), 'utf8')).toBe('old');
  expect(clash.stderr).toMatch(/"a.wav" and "other\/a.wav" would both become "clash\/a.wav"/);
  expect([clash.status, existsSync(at('clash'))]).toEqual([1, false]);

  expect(await convert('a.wav -o a.wav --force -r 8000')).toMatchObject({ status: 0, stderr: '' });
  expect(readInfo(at('a.wav')).sampleRate).toBe(8000);
});

describe('what is kept', () => {
  test('the depth, rate, layout and tags, and every sample, from WAV to FLAC and back', async (context) => {
    needs(context, 'flac');
    const depths = inFolder('depths');
    const names = [];
    for (const [i, bitDepth] of [8, 12, 16, 20, 24].entries()) {
      const audio = audioOf(chirps(1 + i, 999), 11_025 * (1 + i));
      const channelMask = [0x4, 0x3, 0xb, 0x107, 0x37][i];
      const options = { bitDepth, tags: { title: 'Été', albumartist: 'All' } };
      await writeWavFile(depths(`${bitDepth}`), { ...audio, channelMask }, options);
      names.push(bitDepth);
    }
    expect(await convert('depths --out-dir packed --to flac')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(await convert('packed --out-dir unpacked --to wav')).toMatchObject({
      status: 0,
      stderr: '',
    });
    for (const name of names) {
      const original = readFileSync(depths(`${name}.wav`));
      expect(readFileSync(at(`unpacked/${name}.wav`)).equals(original)).toBe(true);
      // The reference encoder takes our WAV file to the same samples and depth.
      tool(
        'flac',
        '--silent',
        '--channel-map=none',
        '-o',
        at(`${name}.flac`),
        depths(`${name}.wav`),
      );
      const depthAndMd5 = (path) => readFileSync(path).subarray(18, 42);
      expect(depthAndMd5(at(`packed/${name}.flac`))).toEqual(depthAndMd5(at(`${name}.flac`)));
    }
  });

  test('the kind of file, unless it cannot be written', async (context) => {
    needs(context, 'ffmpeg');
    const kinds = inFolder('kinds');
    const names = ['a.flac', 'b.MP3', 'c.ogg', 'd.wav'];
    for (const name of names) {
      await saveAs(chirp(), kinds(name), name === 'd.wav' ? { format: 'float32' } : {});
    }
    ffmpeg('-i', kinds('a.flac'), kinds('e.aiff'), kinds('f.mp2'));
    const { stderr } = await convert('kinds --out-dir same');
    expect(readdirSync(at('same'))).toEqual(names);
    for (const name of names) expect(readInfo(at('same', name))).toEqual(readInfo(kinds(name)));
    expect(stderr).toMatch(/e\.aiff: .*Give --to.*\n.*f\.mp2: .*Give --to/);
  });

  test('the kind of a file whose name tells of another, with a warning', async () => {
    const misnamed = inFolder('misnamed');
    const names = { 'a.wav': 'mp3', 'b.mp3': 'wav', 'c.ogg': 'opus', 'd.wave': 'wav' };
    for (const [name, kind] of Object.entries(names)) {
      renameSync(await saveAs(chirp(), misnamed(`new.${kind}`)), misnamed(name));
    }
    const { stderr } = await convert('misnamed --out-dir still');
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringMatching(/a\.wav: it is mp3 in spite of its name.*Give --to/),
      expect.stringMatching(/b\.mp3: it is wav in spite of its name/),
    ]);
  });

  test('the cover picture, from each format to the next', async (context) => {
    needs(context, 'ffmpeg', 'lame');
    // Noise, so that it spans several Ogg pages.
    ffmpeg('-f', 'lavfi', '-i', 'color=s=300x300,noise=alls=99', '-frames:v', '1', at('c.png'));
    tool('lame', '--ti', at('c.png'), await save(chirp(), at('cover.wav')), at('cover0.mp3'));
    const names = [
      'cover0.mp3',
      'cover1.flac',
      'cover2.ogg',
      'cover3.opus',
      'cover4.wav',
      'cover5.mp3',
    ];
    for (const [index, name] of names.slice(1).entries()) {
      await convert(`${names[index]} -o ${name}`);
      const { stdout } = ffmpeg('-i', at(name), ...'-an -c copy -f image2pipe -'.split(' '));
      expect([name, stdout.equals(readFileSync(at('c.png')))]).toEqual([name, true]);
      expect(readInfo(at(name)).tags).toEqual(readInfo(at(names[0])).tags);
    }
  });

  test('it dithers when it lowers the depth, and only then', async () => {
    const level = fromBuffer(new Float32Array(20_000).fill(0.25 / 32_768), 48_000);
    await save(level, at('faint'), { format: 'int24' });
    await Promise.all([
      convert('faint.wav -o lower.flac -f int16'),
      convert('faint.wav -o higher.wav -f int32'),
    ]);
    // Plain rounding would give silence. The dither's deviation is half a step, so this is 5 standard errors.
    const mean = (32_768 * samplesOf('lower.flac')[0].reduce((sum, x) => sum + x)) / 20_000;
    expect(Math.abs(mean - 0.25)).toBeLessThan(0.018);
    expect(largestDifference(samplesOf('higher.wav'), samplesOf('faint.wav'))).toBe(0);
  });
});

test('an effect with a helper module shapes each file, and --lufs and --tag follow it', async () => {
  const takes = inFolder('takes');
  for (const [name, level] of Object.entries({ loud: 0.5, soft: 0.01 })) {
    const tags = { title: name, genre: 'Talk', replaygain_track_gain: '-3 dB' };
    await saveAs(sinosc(level, 997).trim(0, 2), takes(`${name}.flac`), { tags });
  }
  await saveAs(chirp(), takes('wrong.flac'));
  write('helper.ts', 'export const half = (s, seconds) => s.trim(0, seconds / 2);');
  write(
    'effect.ts',
    `import { half } from './helper.ts';
    export default (s, info) => info.path.includes('wrong') ? s.lfp(1) : half(s, info.duration).pan(0);`,
  );
  const flags = '--effect effect.ts --lufs -20 --tag album=A=B --tag genre= -j 2';
  const { status, stderr } = await convert(`takes --out-dir shaped ${flags}`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/wrong\.flac: effect\.ts:2: .*Did you mean lpf/),
  ]);
  for (const title of ['loud', 'soft']) {
    const path = at('shaped', `${title}.flac`);
    const { duration, channels, tags } = readInfo(path);
    expect([duration, channels, tags]).toEqual([1, 2, { title, album: 'A=B' }]);
    expect(loudness(readSound(path)).integrated).toBeCloseTo(-20, 1);
  }
});

test('a patch gives the bytes that render gives, and render points to convert', async () => {
  write('hiss.ts', `console.log('hello');\n${patchOf('w.noise(0.5)')}`);
  const flags = '-d 0.1 -r 8000 -s 3 -f int24';
  const [piped, rendered] = await Promise.all([
    convert(`hiss.ts -o - ${flags}`),
    run('render', 'hiss.ts', 'hiss.mp3', ...flags.split(' ')),
  ]);
  expect(piped.bytes.equals(readFileSync(at('hiss.mp3.wav')))).toBe(true);
  expect([rendered.status, rendered.stderr]).toEqual([
    0,
    expect.stringContaining('wavegraph convert'),
  ]);
});

test.for(['flac', 'mp3', 'ogg', 'opus'])(
  'standard input goes to standard output as %s, with its exact length',
  async (kind, context) => {
    needs(context, ...TOOLS[kind]);
    const { child, ended } = start(['convert', '-', '-o', '-', '--to', kind]);
    child.stdin.end(readFileSync(await save(chirp(), at('piped'))));
    const { status, bytes, stderr } = await ended;
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^Converted standard input to standard output/),
    ]);
    expect(decodeByOwnTool(at(write(`piped.${kind}`, bytes)), 1)[0]).toHaveLength(5000);
  },
);

test('a mistake that holds for every input is one line, and nothing is written', async () => {
  await save(chirp(), at('fine.wav'));
  write('sound.ts', patchOf('w.saw(55)'));
  const mistakes = {
    'fine.wav': /needs -o FILE, or --out-dir/,
    'fine.wav sound.ts -o never.wav': /-o names one file/,
    'fine.wav -o never.m4a': /\.opus, or give --to/,
    'fine.wav -o never.flac --to mp3': /named otherwise/,
    'fine.wav --out-dir never --to flac --bitrate 128': /FLAC is lossless/,
    'fine.wav --out-dir never --effect sound.ts': /must be a function like \(signal, info\)/,
    'fine.wav --out-dir never --effect fine.wav': /must be a \.ts or \.js module/,
    'fine.wav --out-dir never --lufs 16': /--lufs.*up to 0/,
    '- --out-dir never': /no name to keep/,
    'sound.ts -o never.ogg': /endless\. Give --duration/,
  };
  for (const [words, message] of Object.entries(mistakes)) {
    const { status, stderr } = await convert(words);
    expect([status, stderr.split('\n')]).toEqual([1, [expect.stringMatching(message), '']]);
  }
  expect(readdirSync(at()).filter((name) => name.startsWith('never'))).toEqual([]);
});

test('an interrupted batch leaves no unfinished file of any thread', async () => {
  const inputs = ['one.ts', 'two.ts'].map((name) =>
    write(name, patchOf('w.noise(0.5).trim(0, 36000)')),
  );
  const { child, ended } = start([
    'convert',
    ...inputs,
    '--out-dir',
    'cut',
    '--to',
    'mp3',
    '-j',
    '2',
  ]);
  await until(
    'both have begun',
    () => existsSync(at('cut')) && readdirSync(at('cut')).length === 2,
  );
  child.kill('SIGTERM');
  expect([(await ended).status, readdirSync(at('cut'))]).toEqual([143, []]);
});
