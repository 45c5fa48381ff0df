import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as library from 'wavegraph';
import { until } from '../support/sound-server.js';
import { needs } from '../support/tools.js';
import { replWorkspace } from './prompt.js';

const { at, write, sharedPipe, open } = replWorkspace();
const pipe = sharedPipe();
const linesOf = async (input: string) => (await pipe(input)).trimEnd().split('\n');

test('every export is in scope', async () => {
  const names = JSON.stringify(Object.keys(library));
  expect(await linesOf(`${names}.filter((name) => !(name in globalThis))`)).toEqual(['[]']);
});

test('definitions can be typed again, and one that throws leaves the old one', async () => {
  const lines = await linesOf(`
    const a = 1, [b, { c = 3 }] = [2, {}]
    function sum() { return a + b + c }
    let a = 10
    sum()
    const a = saw('high')
    class sum { static n = a }
    sum.n
    const process = 1
    typeof process.pid`);
  expect(lines).toEqual([
    '15',
    expect.stringMatching(/^TypeError: saw: freq must be/),
    '10',
    'SyntaxError: process belongs to Node.js. Choose another name',
    "'number'",
  ]);
});

test('it takes await, several lines, types and imports, in order', async () => {
  write(
    'parts.ts',
    `import { saw } from 'wavegraph'; export default saw(55).trim(0, 3 as number);`,
  );
  const lines = await linesOf(`
    const slow = await new Promise((resolve) => setTimeout(resolve, 50, 20))
    const twice = (n: number): number =>
      Math.max(
        2 * n,
      )
    twice(slow)
    _
      .toFixed(1)
      .concat('!')
    import part from './parts.js'
    import { of } from 'rxjs'
    { seconds: part.duration, isOurs: part instanceof Signal, of: typeof of }`);
  expect(lines).toEqual(['40', "'40.0!'", "{ seconds: 3, isOurs: true, of: 'function' }"]);
});

test('a slip is one line that says what was meant, and the REPL goes on', async () => {
  const lines = await linesOf(`
    sinsoc(1, 440)
    saw(55).lfp(400)
    saw(55))
    const { snare } = drumkit('Techno')
    snare(0.1)
    void setTimeout(() => { throw new Error('late') })
    void Promise.reject(new Error('unheeded'))
    await new Promise((resolve) => setTimeout(resolve, 50, 'alive'))`);
  expect(lines.slice(0, 4)).toEqual([
    'ReferenceError: sinsoc is not defined. Did you mean sinosc?',
    'TypeError: saw(...).lfp is not a function. Did you mean lpf?',
    expect.stringMatching(/^SyntaxError: .*"\)"/),
    expect.stringMatching(/hides wavegraph's.*import \{ snare \}/),
  ]);
  expect(lines.slice(4, 6).sort().join()).toMatch(/Error: late,.*Error: unheeded/);
  expect(lines.slice(6)).toEqual(["'alive'"]);
});

test('an import brings back whatever a definition hides, as the prompt had it', async () => {
  const names = ['bpm', 'hush', 'plot', 'play', 'chords'];
  const lines = await linesOf(`
    const before = [${names}]
    void (bpm = 130)
    bpm(120)
    const [${names}] = []
    import { ${names} } from 'wavegraph'
    ;[${names}].map((each, i) => each === before[i]).join()`);
  expect(lines).toEqual([
    expect.stringMatching(/^bpm is no longer the prompt's function.*import \{ bpm \}/),
    expect.stringMatching(/hides wavegraph's.*import \{ bpm \}/),
    expect.stringMatching(/^hush is no longer/),
    expect.stringMatching(/^plot is no longer/),
    `'${names.map(() => true)}'`,
  ]);
});

test('a signal prints as its length, its channels and a sketch, however long it is', async () => {
  const lines = await linesOf(`
    line(0, 0.01, 0.5).stereo()
    sinosc(0.25, 440)
    sinosc(1, 440).lpf(900).trim(0, 360000).normalize()
    sinosc(1, 440).lpf(900).trim(360000)
    silence(0);
    [konst(1)]`);
  expect(lines).toEqual([
    expect.stringMatching(/^Signal\(10 ms, stereo\) ▁+▂+▃+▄+▅+▆+▇+█+ peak 0\.5$/),
    expect.stringMatching(/^Signal\(endless, mono\) █{24} peak 0\.25 in the first /),
    'Signal(100:00:00, mono) too slow to sketch: use plot',
    'Signal(endless, mono) too slow to sketch: use plot',
    'Signal(0 s, mono)',
    '[ Signal(endless, mono) ]',
  ]);
});

test('plot and spectrogram draw in the terminal or to a PNG file', async () => {
  const text = await pipe(`
    plot(sinosc(0.5, 100), { duration: 0.02 })
    sinosc(1, 1000).spectrogram()
    plot(decay(0.1), 'fall', { width: 640, height: 320 })`);
  expect(text).toMatch(/0\.5 ┤.*[⠁-⣿][^]* ms +0 /);
  expect(text).toMatch(/1k ┤█+\n/);
  expect(text).toMatch(/Drew fall\.png\n$/);
  const png = readFileSync(at('fall.png'));
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([640, 320]);
});

test('explain shows what is shared and what runs in lanes, and stays short', async () => {
  const text = await pipe(`
    const lfo = sinosc(100, 1)
    explain(mix(saw(110).lpf(lfo), saw(165).lpf(lfo)))`);
  expect(text).toMatch(/^mix +endless, mono\n├─ lpf.*\n│ {2}├─ saw \[110/);
  expect(text).toMatch(/sinosc .* shared #1\n[^]*sinosc +shared #1, as above/);
  expect(text).toMatch(/6 nodes[^]*2 × +lpf +SIMD across voices/);

  const huge = await linesOf(`
    let s = noise(); for (let i = 0; i < 500; i++) s = mix(s, s.lpf(900))
    explain(s)`);
  expect(huge.join()).toContain('1,001 nodes');
  expect(huge.length).toBeLessThan(100);
});

test('help shows the doc comment and its example, searches, and lists', async () => {
  const text = await pipe(
    `help(lpf)\nhelp(konst(1).delayReverb)\nhelp('low-pass')\nhelp('revreb')\nhelp()`,
  );
  expect(text).toMatch(/^lpf\(s: Signal, freq: Param[^]*low-pass[^]*Example\n {2}saw\(55\)\.lpf/);
  expect(text).toMatch(/delayReverb\(s[^]*Options\n[^]*feedback/);
  expect(text).toMatch(/These mention "low-pass"\n[^]* {2}lowpass /);
  expect(text).toContain('Did you mean reverb?');
  expect(text).toMatch(/Generators .*constant/);
});

describe('on a terminal', () => {
  test('Tab completes functions, methods and commands, and history is saved', async (context) => {
    needs(context, 'script');
    const first = await open({ terminal: true });
    await first.ask('sinos\t', /sinosc/);
    await first.ask('(1, 9).fadeI\t', /fadeIn/);
    await first.ask('(1).chann\t', /channel/);
    await first.ask('s + 700\r', /701/);
    await first.ask('.exi\t', /exit/);
    // History is written 15 ms after the last line. Then Ctrl-U and Ctrl-D leave.
    await until('the history', () => readFileSync(at('home/.wavegraph_history')).length > 0);
    first.child.stdin.write('\x15\x04');
    expect((await first.ended).status).toBe(0);

    const second = await open({ terminal: true });
    await second.ask('\x1b[A\r', /sinosc\(1, 9\)\.fadeIn\(1\)\.channels \+ 700[^]*701/);
  });

  test('Ctrl-C breaks an endless loop or wait, and keeps the definitions', async (context) => {
    needs(context, 'script');
    const { ask } = await open({ terminal: true });
    await ask(`const kept = 6; console.log('loop' + 'ing'); for (;;);\r`, /looping/);
    await ask('\x03', /interrupted[^]*> /i);
    await ask(`await null; console.log('wait' + 'ing'); await new Promise(() => {})\r`, /waiting/);
    await ask('\x03', /> /);
    await ask('kept * 7\r', /42/);
  });
});

test('a pattern prints as a grid, and a mistake in one keeps its caret', async () => {
  expect(await linesOf(`drums('bd [~ sd]').every(4, (p) => p.rev())`)).toEqual([
    'Pattern(drums)',
    ' bd │····●···│●·······│●·······│●·······│',
    ' sd │●·······│······●·│······●·│······●·│',
  ]);
  expect(await linesOf(`drums('bd [sd')`)).toEqual([
    'RangeError: drums: "[" is never closed',
    '  bd [sd',
    '     ^',
  ]);
  expect(await pipe(`drums('zap')`)).toMatch(/zap │●.*\nIt cannot be played yet.*unknown drum/);
  expect(await pipe(`help(drums('bd').ply)`)).toMatch(/ply\(n: Patterned\).*Each event/);
  expect(await pipe(`note('c')`)).toMatch(/For Strudel's, write notes\(/);
  expect(await pipe(`notes('c').jux(rev)`)).toMatch(/write \(p\) => p\.rev\(\)/);
});
